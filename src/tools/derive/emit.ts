// esbuild compiles one file at a time, and always as an ES module. Where that result would differ from tsc's, tsc
// writes the JavaScript, and esbuild only bundles the files.
import { readFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import {
  JsxEmit,
  ModuleKind,
  ModuleResolutionKind,
  type Program,
  type RawCompilerOptions,
  ScriptTarget,
} from 'typescript/sync'
import type { ProjectConfig } from './config.ts'
import { findTypeScriptVersion, usesNodeModuleSetting } from './module-format.ts'
import { isUserFile } from './source-locations.ts'
import type { Tsconfig } from './tsconfig.ts'

const nodeModuleOptions = { module: ModuleKind.NodeNext, moduleResolution: ModuleResolutionKind.NodeNext }

/** Returns the options with which tsc compiles a project's files, for the oldest Node that Kingpost supports. */
export function createEmitOptions(
  config: ProjectConfig,
  tsconfig: Tsconfig | undefined,
  { isCommonJs, needsEnumObjects }: { isCommonJs: boolean; needsEnumObjects: boolean },
): RawCompilerOptions {
  const userOptions = tsconfig?.options ?? {}
  const isForNode = !tsconfig || usesNodeModuleSetting(tsconfig)
  // Up to TypeScript 5, the default target was ES5, except for Node's module settings.
  const isModernByDefault = isForNode || findTypeScriptVersion(tsconfig) > 5
  const hasNativeFields =
    userOptions.target === undefined ? isModernByDefault : userOptions.target >= ScriptTarget.ES2022

  return {
    ...config.options,
    // The metadata of `string | null` is `Object` with this option, and `String` without it.
    strictNullChecks: userOptions.strictNullChecks ?? userOptions.strict ?? !tsconfig,
    experimentalDecorators: userOptions.experimentalDecorators ?? false,
    emitDecoratorMetadata: userOptions.emitDecoratorMetadata ?? false,
    useDefineForClassFields: userOptions.useDefineForClassFields ?? hasNativeFields,
    verbatimModuleSyntax: userOptions.verbatimModuleSyntax ?? false,
    // Of the settings that write CommonJS, only Node's settings leave `import()` unchanged.
    ...(isCommonJs && (isForNode ? nodeModuleOptions : { module: ModuleKind.CommonJS })),
    jsx: chooseJsx(config.options),
    target: ScriptTarget.ES2022,
    preserveConstEnums: needsEnumObjects || userOptions.preserveConstEnums || userOptions.isolatedModules || false,
    sourceMap: true,
    // No file is written. But without an `outDir`, a JavaScript file would be its own output, and tsc would skip it.
    outDir: join(dirname(config.entry), '.kingpost', 'emit'),
    rootDir: resolve('/'),
  }
}

/** Chooses how tsc compiles JSX. Kingpost's own JSX is left to esbuild, because `bundle` can explain esbuild's JSX errors. */
function chooseJsx({ jsx, jsxImportSource }: RawCompilerOptions): JsxEmit {
  if (jsx === JsxEmit.React) return jsx
  if (jsxImportSource === 'kingpost') return JsxEmit.Preserve
  return jsxImportSource ? JsxEmit.ReactJSX : JsxEmit.React
}

/** Returns the JavaScript of each file, with an inline source map. */
export function emitFiles(program: Program, files: string[], tsconfig: Tsconfig | undefined): Map<string, string> {
  const { outputFiles } = program.getJavaScriptEmit(files)
  const maps = new Map([...outputFiles].map(([name, { text }]) => [name as string, text]))
  const hasInterop = !tsconfig || (tsconfig.options.esModuleInterop ?? usesNodeModuleSetting(tsconfig))
  const emitted = new Map<string, string>()

  for (const [name, { text, sourceFileName }] of outputFiles) {
    const map = maps.get(`${name}.map`)
    if (!sourceFileName || !map) continue

    const inline = Buffer.from(JSON.stringify({ ...JSON.parse(map), sources: [basename(sourceFileName)] }))
    const code = text.slice(0, text.lastIndexOf('//# sourceMappingURL='))
    const comment = `//# sourceMappingURL=data:application/json;base64,${inline.toString('base64')}\n`
    emitted.set(resolve(sourceFileName), (hasInterop ? code : removeInterop(code)) + comment)
  }
  return emitted
}

/**
 * Makes tsc's output behave as if `esModuleInterop` were off, which TypeScript 7 no longer supports. Without that
 * option, `import * as express` is the module itself, which may be called. A default import is then `exports.default`,
 * even if the module has no `__esModule`.
 */
function removeInterop(code: string): string {
  return code
    .replace(/^const ([\w$]+) = __importStar(?=\(require\()/gm, (whole, name: string) =>
      new RegExp(`${name.replaceAll('$', '\\$')}\\.default\\b`).test(code)
        ? whole
        : `const ${name} = `.padEnd(whole.length),
    )
    .replace('return (mod && mod.__esModule) ? mod : {', 'return (mod && (mod.__esModule || mod.default)) ? mod : {')
}

/**
 * Returns whether any of `texts` names a `const enum` that has no object at run time. Only tsc can fill in the values
 * of such an enum.
 */
export function usesAmbientEnum(program: Program, texts: string[]): boolean {
  const names = program.getSourceFileNames().flatMap((file) => {
    const isDeclaration = /\.d\.[cm]?ts$/.test(file)
    if ((!isDeclaration && !isUserFile(file)) || /\/@(types\/node|typescript)\//.test(file)) return []

    const text = readFileSync(file, 'utf8')
    if (!text.includes('const enum') || (!isDeclaration && !text.includes('declare'))) return []
    return [...text.matchAll(/\bconst enum (\w+)/g)].map(([, name]) => name)
  })
  const named = new RegExp(`\\b(${names.join('|')})\\b`)
  return names.length > 0 && texts.some((text) => named.test(text))
}
