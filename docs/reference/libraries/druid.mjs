// npm install @saehrimnir/druidjs && lda-oracle audit "command:node druid.mjs"
import fs from "node:fs";
import { LDA, Matrix } from "@saehrimnir/druidjs";

process.chdir(process.argv[2]);
const take = (name) => Array.from(new Float64Array(new Uint8Array(fs.readFileSync(name)).buffer));
const labels = take("y"), values = take("X"), m = values.length / labels.length;
const X = new Matrix(labels.length, m, (i, j) => values[i * m + j]);
const model = new LDA(X, { labels, d: Math.min(new Set(labels).size - 1, m) });
// It keeps its matrix to itself, so catch that where it is applied.
model.X.dot = (G) => (fs.writeFileSync("G", G.values), Matrix.prototype.dot.call(X, G));
model.transform();
