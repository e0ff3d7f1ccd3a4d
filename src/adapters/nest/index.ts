export { NestPlugin, type NestPluginOptions } from "./plugin.js";
