export { loadExport } from "./loading/user-file.js";
