export { addComments, type CommentsOptions } from "./add-comments.js";
