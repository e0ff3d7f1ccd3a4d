import { docs } from "zod-apispec/next";
import { spec } from "@/spec";

export const GET = docs(spec);
