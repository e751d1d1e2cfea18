// The entry point: one answer on standard output for each question on standard input (PROTO-1).

import { pipeline } from "node:stream/promises";

import { answerLines } from "./src/protocol.js";

await pipeline(process.stdin.setEncoding("utf8"), answerLines, process.stdout);
