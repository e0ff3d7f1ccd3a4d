// The first step of each npm script that needs `dist`. It builds the package, unless `.ci/run` has done so already.
import { build } from "./tarball.mjs";

build({ types: !process.argv.includes("--no-dts") });
