// Holds the report's filter to the table of cases that `--filter` is tested with.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const { attributes, passes, fails, refused } = JSON.parse(read("tests/data/filters.json"));
const parseCondition = runInThisContext(
  `${read("crates/report/src/html/overview/filter.js")}; parseCondition`,
);
const readings = attributes.map(({ reading }) => reading);
const admits = (text) => parseCondition(text, attributes)(readings);

for (const text of passes) assert.equal(admits(text), true, text);
for (const text of fails) assert.equal(admits(text), false, text);
for (const text of refused) assert.throws(() => admits(text), SyntaxError, text);
