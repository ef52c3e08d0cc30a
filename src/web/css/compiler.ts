import { __unstable__loadDesignSystem, compile } from 'tailwindcss'
import { type DesignSystem, estimateClassCost } from './class-cost.ts'
import { isBalanced } from './class-names.ts'
import type { TailwindSource } from './source.ts'
import { appliesTypography, loadTypography, needsTypography, typographyModule } from './typography.ts'

export interface TailwindCompiler {
  /**
   * Returns the names that are Tailwind classes, in the same order. Pass `limits` for names that may come from a
   * visitor. A class that would exceed them is left out.
   */
  filterClasses(names: string[], limits?: CostLimits): Promise<string[]>
  /** Returns a complete stylesheet for these classes. */
  build(classes: string[]): Promise<string>
}

/** The highest cost, as `estimateClassCost` counts it, of one class and of all classes together. */
export interface CostLimits {
  each: number
  total: number
}

/** Tailwind's design system caches every name that it checks. It is replaced after this many names, to limit memory. */
const maxNamesPerDesignSystem = 4000
const namesPerBatch = 500

export async function createCompiler(source: TailwindSource): Promise<TailwindCompiler> {
  const withTypography = `${source.text}\n@plugin "${typographyModule}";`
  if (source.listTexts().some(appliesTypography)) return createTextCompiler(withTypography, source)

  const plain = await createTextCompiler(source.text, source)
  let extended: Promise<TailwindCompiler> | undefined

  async function choose(names: string[]): Promise<TailwindCompiler> {
    if (!names.some(needsTypography)) return plain
    extended ??= createTextCompiler(withTypography, source)
    return extended
  }

  return {
    filterClasses: async (names, limits) => (await choose(names)).filterClasses(names, limits),
    build: async (classes) => (await choose(classes)).build(classes),
  }
}

async function createTextCompiler(text: string, source: TailwindSource): Promise<TailwindCompiler> {
  const options = { base: source.folder, from: 'kingpost', loadStylesheet: source.loadStylesheet, loadModule }
  const explain = (error: unknown): never => {
    throw source.explain(error)
  }
  const loadDesign = () => __unstable__loadDesignSystem(text, options).catch(explain)

  let design = loadDesign()
  let namesChecked = 0
  await design

  return {
    async filterClasses(names, limits) {
      const classes: string[] = []
      const isAffordable = limits && createCostCheck(limits)

      for (let start = 0; start < names.length; start += namesPerBatch) {
        if (start > 0) await new Promise((resolve) => setImmediate(resolve))
        if (namesChecked >= maxNamesPerDesignSystem) {
          design = loadDesign()
          namesChecked = 0
        }

        const batch = names.slice(start, start + namesPerBatch)
        namesChecked += batch.length
        const current = await design
        classes.push(...batch.filter((name) => isClass(current, name, isAffordable)))
      }
      return classes
    },

    // Tailwind's compiler keeps the classes of its earlier builds, so each stylesheet needs a new compiler.
    build: (classes) => compile(text, options).then((compiler) => minify(compiler.build(classes)), explain),
  }
}

function createCostCheck({ each, total }: CostLimits): (cost: number) => boolean {
  let spent = 0

  return (cost) => {
    if (cost > each || spent + cost > total) return false
    spent += cost
    return true
  }
}

function isClass(design: DesignSystem, name: string, isAffordable: ((cost: number) => boolean) | undefined): boolean {
  try {
    if (isAffordable && !isAffordable(estimateClassCost(design, name))) return false
    const [css] = design.candidatesToCss([name])
    return !!css && (!/[[(]/.test(name) || isBalanced(css))
  } catch {
    // Tailwind throws on some arbitrary values, and a name may come from a visitor.
    return false
  }
}

async function loadModule(id: string): Promise<{ path: string; base: string; module: never }> {
  // Tailwind does not export the type of a plugin.
  if (id === typographyModule) return { path: id, base: '', module: (await loadTypography()) as never }
  throw new Error(`\`${id}\` is JavaScript, and @plugin and @config are not supported. Use @utility or @theme.`)
}

/** Removes white space. Tailwind prints one declaration on each line, so no CSS parser is needed. */
function minify(css: string): string {
  // A browser ignores an @import that follows a rule.
  const remoteImport = /^@import .*;\n/gm
  const imports = css.match(remoteImport) ?? []

  return (imports.join('') + css.replace(remoteImport, ''))
    .replace(/^ *([\w-]+): (?=[^;\n].*;$)/gm, '$1:')
    .replace(/ \{\n */g, '{')
    .replace(/([;}]|\*\/)\n */g, '$1')
}
