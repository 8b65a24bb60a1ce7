/** What keeps a variable's tables apart from those of the others: nothing if it is alone, else `-NAME`. */
export function tableSuffix(variable: string | undefined, variables: readonly string[]): string {
  if (variable === undefined || variables.length === 1) return '';
  const plain = (name: string): string => name.replace(/[^\p{L}\p{N}_]/gu, '_');
  const alike = variables.filter((other) => plain(other).toLowerCase() === plain(variable).toLowerCase());
  return `-${plain(variable)}${alike.length > 1 ? `-${alike.indexOf(variable) + 1}` : ''}`;
}
