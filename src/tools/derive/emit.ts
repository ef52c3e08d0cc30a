// esbuild compiles one file at a time, and always as an ES module. Where that differs from tsc, tsc writes the
// JavaScript, and esbuild only joins the files.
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
import { isUserFile } from './places.ts'
import type { Tsconfig } from './tsconfig.ts'

const nodeModuleOptions = { module: ModuleKind.NodeNext, moduleResolution: ModuleResolutionKind.NodeNext }

/** The options with which tsc would compile the files of a project, for the Node that Kingpost supports. */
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
    // Only the settings for Node leave `import()` as it is.
    ...(isCommonJs && (isForNode ? nodeModuleOptions : { module: ModuleKind.CommonJS })),
    jsx: chooseJsx(config.options),
    target: ScriptTarget.ES2022,
    preserveConstEnums: needsEnumObjects || userOptions.preserveConstEnums || userOptions.isolatedModules || false,
    sourceMap: true,
    // Nothing is written. Without a folder, the output of a JavaScript file would be the file itself, and be skipped.
    outDir: join(dirname(config.entry), '.kingpost', 'emit'),
    rootDir: resolve('/'),
  }
}

/** Kingpost's own JSX is left to the bundler, whose errors for it are known and explained. */
function chooseJsx({ jsx, jsxImportSource }: RawCompilerOptions): JsxEmit {
  if (jsx === JsxEmit.React) return jsx
  if (jsxImportSource === 'kingpost') return JsxEmit.Preserve
  return jsxImportSource ? JsxEmit.ReactJSX : JsxEmit.React
}

/** The JavaScript of each file, with its source map inside. */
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
 * TypeScript 7 cannot turn `esModuleInterop` off. Without it, `import * as express` is the module itself, which may be
 * called, and a default import is `exports.default` even if the module has no `__esModule`.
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

/** Whether some text names a `const enum` that has no object at run time, so that only tsc can fill in its values. */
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
