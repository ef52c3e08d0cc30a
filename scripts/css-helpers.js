// Writes src/web/css/generated/ from Tailwind's design system. Build first, and run it after changing Tailwind's version,
// the tokens, the animations or the base variants.
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { readHelpers } from './css-helpers/read.js'
import { writeFiles } from './css-helpers/write.js'

for (const [name, text] of Object.entries(writeFiles(await readHelpers()))) {
  writeFileSync(fileURLToPath(new URL(`../src/web/css/generated/${name}`, import.meta.url)), text)
}
