import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { css } from 'kingpost/css'
import { describe, expect, test } from 'vitest'
import { readHelpers } from '../../scripts/css-helpers/read.js'
import { argumentOf, camel, writeFiles } from '../../scripts/css-helpers/write.js'
import { findCandidates } from '../../src/web/css/candidates.ts'
import { createStyles } from '../../src/web/css/styles.ts'
import { launch, typeCheck } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'

describe('the generated types', async () => {
  const helpers = await readHelpers()
  const calls = listCalls(helpers)
  const classes = calls.map(([name, ...values]) => css[name](...values))

  test('are current (if not, run: node scripts/css-helpers.js)', () => {
    for (const [name, text] of Object.entries(writeFiles(helpers))) {
      expect(readFileSync(join(root, 'src/web/css/generated', name), 'utf8')).toBe(text)
    }
  })

  test('allow only calls whose class Tailwind compiles', async () => {
    const compiled = new Set(await (await createStyles({ folder: root }, [])).findExtraClasses(classes))

    expect(classes.length).toBeGreaterThan(20_000)
    expect(classes.filter((name) => !compiled.has(name))).toEqual([])
  })

  test('allow only calls that the scanner reads the same way', () => {
    const source = calls.map(([name, ...values]) => `css2["${name}"](${JSON.stringify(values).slice(1, -1)})`)
    const found = new Set(findCandidates(transformSync(source.join('\n')).code))

    expect(classes.filter((name) => !found.has(name))).toEqual([])
  })

  test('have just those helpers, and refuse wrong values', async () => {
    const names = [...new Set(calls.map(([name]) => `'${name}'`)), "'group'", "'peer'"].join(' | ')
    const wrong = [
      'bgBlue(501)',
      'bgBlue()',
      'bgBlu(500)',
      'bgPrimary(500)',
      'bgPrimary({ opacity: 101 })',
      'shadowInherit({ opacity: 50 })',
      'p(-4)',
      'p()',
      "maxW('40xl')",
      "aria('expnded', '')",
    ]
    const project = createProject({
      'a.ts': `import { css } from 'kingpost/css'
        type Never<T extends never> = T
        type Names = ${names}
        export type Same = [Never<Exclude<keyof typeof css, Names>>, Never<Exclude<Names, keyof typeof css>>]
        export const all: string[] = [css.mt(-2), css.w('[3px]'), css.bgChart(1), css.dark(css.bgBlue(500, { opacity: 5 }))]
        ${wrong.map((call) => `// @ts-expect-error\ncss.${call}`).join('\n')}`,
    })
    expect(await typeCheck(project, ['a.ts'])).toBe('')
  })
})

test('neither kingpost/css nor the scanner loads Tailwind', async () => {
  const project = createProject({
    'hooks.mjs': `export const resolve = (name, context, next) => {
      if (name === 'tailwindcss') throw new Error('Tailwind was loaded')
      return next(name, context)
    }`,
    'main.mjs': `import { register } from 'node:module'
      register('./hooks.mjs', import.meta.url)
      for (const file of ['css.js', 'web/css/candidates.js', 'web/css/styles.js']) {
        console.log(await import(${JSON.stringify(`${root}dist/`)} + file).then(() => 'fine', (error) => error.message))
      }`,
  })
  const { stdout } = await launch(process.execPath, ['main.mjs'], { cwd: project.folder }).finished

  expect(stdout).toBe('fine\nfine\nTailwind was loaded\n')
})

/** Every helper with every value that its type lists, as `[name, ...arguments]`. */
function listCalls({ colorRoots, shades, opacities, scales, keywords, variants }) {
  const joined = (compounds) => compounds.flatMap(([outer, names]) => names.map((name) => `${outer}-${name}`))
  const parametersOf = (name) => {
    if (name.includes('aria')) return [...variants.ariaStates, 'sort=ascending']
    return name.includes('nth') ? [3, '2n+1', 'odd'] : ['open', name.includes('data') ? 'state=open' : 'display:grid']
  }

  return [
    ...keywords.map((name) => [name]),
    ...[...scales].flatMap(([name, { values, isOptional, takesArbitrary }]) => [
      ...values.map((value) => [name, argumentOf(value)]),
      ...(isOptional ? [[name]] : []),
      ...(takesArbitrary ? [[name, '[var(--a)]']] : []),
    ]),
    ...colorRoots.flatMap((utility) => [
      ...[...shades].flatMap(([color, steps]) =>
        steps.length > 0
          ? steps.map((step) => [`${utility}-${color}`, Number(step)])
          : [[`${utility}-${color}`], ...(color === 'inherit' ? [] : [[`${utility}-${color}`, { opacity: 50 }]])],
      ),
      ...opacities.map((opacity) => [`${utility}-blue`, 500, { opacity: Number(opacity) }]),
    ]),
    ...[...variants.plain, ...joined(variants.plainCompounds)].map((name) => [name, 'flex']),
    ...[...variants.parameter, ...joined(variants.parameterCompounds)].flatMap((name) =>
      parametersOf(name).map((parameter) => [name, parameter, 'flex']),
    ),
  ].map(([name, ...values]) => [camel(name), ...values])
}
