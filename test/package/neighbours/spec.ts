import makeApp from "./src/express.cjs";

export default (await makeApp()).spec;
