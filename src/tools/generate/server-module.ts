import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { generatedHeader } from '../../contract/emit/client.ts'
import { compileCodecsFunction } from '../codegen/compile.ts'
import { toImportPath } from '../load/relative-paths.ts'
import type { ServerDescription } from './describe-server.ts'

export interface ServerSource {
  entry: string
  server: ServerDescription
  /** The files that the app was compiled from, among them its tsconfig. */
  files: string[]
}

// The codecs are plain JavaScript, so the module is not type-checked. Its export has a type all the same.
const header = [
  generatedHeader,
  '// biome-ignore-all format: generated',
  '// biome-ignore-all assist: generated',
  '/* v8 ignore file */ /* c8 ignore start */ /* node:coverage disable */',
  '// @ts-nocheck',
].join('\n')

/** Returns the source of a server module. `file` is the real path that it will have. */
export function renderServerModule(file: string, { entry, server, files }: ServerSource): string {
  const { data, parts, classes, readsFilesEarly } = server
  const keepsExtension = !file.endsWith('ts') || !isCompiledByTsc(files)
  const sources = [...new Set([entry, ...classes.map((each) => resolve(dirname(entry), each.file))])]
  const names = sources.map((_, index) => (index === 0 ? 'entry' : `classFile${index}`))
  const paths = sources.map((source) => quote(toSourceImport(file, source, keepsExtension)))

  const classMembers = classes.map(({ key, file: classFile, exportPath }) => {
    const holder = names[sources.indexOf(resolve(dirname(entry), classFile))]
    return ` ${quote(key)}: ${holder}${exportPath.map((name) => `[${quote(name)}]`).join('')} `
  })
  const members = [
    'getEntry: () => entry',
    `getClasses: () => ({${classMembers.join(',')}})`,
    `parts: {${parts.map((name) => ` ${name}: ${name}Part `).join(',')}}`,
    'createCodecs',
    ...(data.site ? ['createSiteCodecs'] : []),
    ...Object.entries(data).map(([key, value]) => `${key}: ${formatValue(value, 1)}`),
  ]

  return [
    header,
    writeRuntimeImport(
      file,
      parts.map((name) => `${name}Part`),
    ),
    ...(readsFilesEarly ? [] : names.map((name, index) => `import * as ${name} from ${paths[index]}`)),
    '',
    `${writeExport(file)} = createGeneratedApp({\n${members.map((member) => `  ${member},\n`).join('')}})\n`,
    ...(readsFilesEarly ? writeLateImports(names, paths) : []),
    `function createCodecs${compileCodecsFunction(data.derived, data.site !== undefined)}`,
    ...(data.site ? [`function createSiteCodecs${compileCodecsFunction(data.site.parts.contract, true)}`] : []),
  ].join('\n')
}

/** An entry may import its own server module. Until that exists, this one gives the checker the type of `app`. */
export function renderPlaceholder(file: string): string {
  const reason = "throw new Error('This module has not been generated yet. Run kingpost generate with --server.')"
  return `${header}\n${writeRuntimeImport(file, [])}\n\n${writeExport(file)} = createGeneratedApp({})\n${reason}\n`
}

function writeRuntimeImport(file: string, names: string[]): string {
  const all = ['createGeneratedApp', ...names, ...(file.endsWith('ts') ? ['type LoadedApp'] : [])]
  return `import { ${all.join(', ')} } from 'kingpost/runtime'`
}

function writeExport(file: string): string {
  const comment = '/** The app, which opens at its first request. */'
  return `${comment}\nexport const app${file.endsWith('ts') ? ': LoadedApp' : ''}`
}

function writeLateImports(names: string[], paths: string[]): string[] {
  return [
    '// The entry reads embedded files as it loads, so it is imported after the call above has registered them.',
    ...names.map((name, index) => `const ${name} = await import(${paths[index]})`),
    '',
  ]
}

/** Bundlers and Node find a source file by its own extension. Only where tsc writes the JavaScript must that be `.js`. */
function toSourceImport(from: string, to: string, keepsExtension: boolean): string {
  const path = toImportPath(from, to)
  return keepsExtension ? path : path.replace(/\.([cm]?)tsx?$/, '.$1js')
}

function isCompiledByTsc(files: string[]): boolean {
  const options = files
    .filter((file) => /^tsconfig.*\.json$/.test(basename(file)) && existsSync(file))
    .map((file) => readFileSync(file, 'utf8').replace(/^\s*\/\/.*/gm, ''))
    .join('\n')
  const acceptsExtension =
    /"(noEmit|emitDeclarationOnly|allowImportingTsExtensions|rewriteRelativeImportExtensions)":\s*true/
  return /"outDir"|"module":\s*"(node|commonjs)/i.test(options) && !acceptsExtension.test(options)
}

/** Writes data as an expression. Only a long value is spread over lines, so that a change to one function is a small diff. */
function formatValue(value: unknown, depth: number): string {
  // In an object literal, a plain `__proto__` key would set the prototype.
  const text = JSON.stringify(value).replace(/(?<=[{,])"__proto__":/g, '["__proto__"]:')
  if (text.length <= 200 || depth > 4 || typeof value !== 'object' || value === null) return text

  const indent = '  '.repeat(depth)
  const lines = Object.entries(value).map(([key, item]) => {
    const name = key === '__proto__' ? `[${quote(key)}]` : quote(key)
    return `${indent}  ${Array.isArray(value) ? '' : `${name}: `}${formatValue(item, depth + 1)},\n`
  })
  return Array.isArray(value) ? `[\n${lines.join('')}${indent}]` : `{\n${lines.join('')}${indent}}`
}

function quote(text: string): string {
  return /^[\w ./#@$~-]*$/.test(text) ? `'${text}'` : JSON.stringify(text)
}
