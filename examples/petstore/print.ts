// npm start            prints the pet store in OpenAPI 3.1
// npm start -- 2.0     prints it in another version
import { petStore } from "./spec.js";

process.stdout.write(petStore(process.argv[2]).toYaml());
