// Writes docs/reference/ from the built package. Run it with `npm run docs:reference`.
// declarations.js reads the package's declaration files, sections.js decides what each page describes, and markdown.js
// writes the pages. cli.js writes the page of the commands from their help.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { generateReference } from './reference/generate.js'

const folder = new URL('../docs/reference/', import.meta.url)
const { files } = generateReference()

rmSync(folder, { recursive: true, force: true })
mkdirSync(folder)
for (const [name, text] of Object.entries(files)) writeFileSync(new URL(name, folder), text)
console.log(`Wrote ${Object.keys(files).length} pages to docs/reference/.`)
