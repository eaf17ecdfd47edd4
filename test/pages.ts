import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const pages = ["README.md", ...readdirSync("docs").map((page) => join("docs", page))].filter((page) =>
  page.endsWith(".md"),
);

/** Each fenced block in one language, with its page. */
export const blocks = (language) =>
  pages.flatMap((page) =>
    Array.from(readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs")), ([, code]) => [
      page,
      code,
    ]),
  );
