// Copies Lucide's drawings and licence into dist/icons, and writes the type of their names.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const folder = 'node_modules/lucide'

export function buildIcons() {
  const { icons } = createRequire(import.meta.url)('lucide')
  const lines = readFileSync(`${folder}/dist/esm/iconsAndAliases.mjs`, 'utf8').matchAll(
    /^export \{(.+)\} from '\.\/icons\/(.+)\.mjs'/gm,
  )
  const drawings = new Map()

  for (const [, list, name] of lines) {
    const exported = list.match(/(?<=as )\w+/g)
    const shapes = icons[exported[0]].map(writeShape).join('')
    // Lucide keeps a renamed icon's old name as an alias, so with these an upgrade breaks no app.
    const aliases = exported.filter((each) => each.toLowerCase() !== name.replaceAll('-', '')).map(kebab)
    for (const each of [name, ...aliases]) drawings.set(each, shapes)
  }
  if (!drawings.has('check')) throw new Error(`The layout of ${folder} has changed. Adapt scripts/build-icons.js.`)

  const names = [...drawings.keys()].sort()
  mkdirSync('dist/icons', { recursive: true })
  writeFileSync('dist/icons/lucide.txt', `\n${names.map((name) => `${name}\t${drawings.get(name)}\n`).join('')}`)
  copyFileSync(`${folder}/LICENSE`, 'dist/icons/LICENSE')
  writeFileSync(
    'dist/web/ui/icon-names.d.ts',
    `/** The name of an icon at https://lucide.dev/icons. */\nexport type IconName = ${names.map((name) => `'${name}'`).join(' | ')};\n`,
  )
}

function writeShape([tag, attributes]) {
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${value}"`)
  return `<${tag}${pairs.join('')}/>`
}

function kebab(name) {
  return name.replace(/(?<=.)[A-Z]|(?<=[a-z])\d/g, '-$&').toLowerCase()
}
