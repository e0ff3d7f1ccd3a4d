import type { Node } from "../../zod/read/node.js";

/** The schemas directly inside one, with that of an object's other keys or of a tuple's further items. */
export const insideOf = ({ children, rest }: Node): readonly Node[] => (rest ? [...children, rest] : children);
