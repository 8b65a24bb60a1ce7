/** The worker's JavaScript. The build puts it beside this file's chunk, and the tests replace this module. */
export const WORKER_URL = new URL('./worker.js', import.meta.url).href;
