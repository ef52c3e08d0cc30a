import { __unstable__loadDesignSystem } from 'tailwindcss'
import { createSource } from '../../dist/web/css/source.js'

const compounds = ['group', 'peer', 'not', 'has', 'in']

/** Variants that take a parameter, each with one to try it on. */
const parameters = {
  aria: 'busy',
  data: 'open',
  supports: 'zoom',
  nth: 2,
  'nth-last': 2,
  'nth-of-type': 2,
  'nth-last-of-type': 2,
}

/** Sorts the classes and variants of Kingpost's default sheet into the kinds of helper. Names are Tailwind's. */
export async function readHelpers() {
  const design = await __unstable__loadDesignSystem(createSource({ folder: '.' }).text)
  const compiles = (name) => Boolean(design.candidatesToCss([name])[0])
  const classes = new Set(design.getClassList().map(([name]) => name))

  const variants = readVariants(design, compiles)
  const { colorClasses, ...colors } = readColors(design, classes)
  const others = [...classes].filter((name) => !colorClasses.has(name) && compiles(name))

  const roots = design.utilities
    .keys('functional')
    .filter((root) => !root.startsWith('-') && !variants.plain.includes(root))
    .sort((a, b) => b.length - a.length)
  const scales = new Map()
  for (const root of [...roots].sort()) {
    scales.set(root, { values: [], isOptional: compiles(root), takesArbitrary: compiles(`${root}-(--x)`) })
  }

  for (const name of others) {
    const [, sign, rest] = /^(-?)(.*)/.exec(name)
    const root = roots.find((root) => rest.startsWith(`${root}-`))
    const isValue = root && !scales.has(rest) && name !== `-${root}-0`
    if (isValue) scales.get(root).values.push(sign + rest.slice(root.length + 1))
  }
  // Tailwind suggests nothing for the older names that it still compiles.
  for (const [root, { values }] of scales) {
    const isLegacy = /^(flex-(grow|shrink)|start|end|max-w-screen)$/.test(root)
    if (isLegacy || (values.length === 0 && !scales.get(root).takesArbitrary)) scales.delete(root)
  }

  const keywords = others.filter((name) => /^[a-z]+(-[a-z]+)*$/.test(name) && !scales.has(name))
  return { ...colors, scales, keywords, variants }
}

function readColors(design, classes) {
  const names = [...design.theme.keysInNamespaces(['--color']), 'current', 'transparent', 'inherit']
  const colorRoots = [...classes].filter((name) => name.endsWith('-blue-500')).map((name) => name.slice(0, -9))

  const shades = new Map()
  for (const [, color, shade] of names.map((name) => /^(.*?)(?:-(\d+))?$/.exec(name))) {
    shades.set(color, [...(shades.get(color) ?? []), ...(shade ? [shade] : [])])
  }

  const [, { modifiers }] = design.getClassList().find(([name]) => name === 'bg-blue-500')
  const colorClasses = new Set(colorRoots.flatMap((root) => names.map((name) => `${root}-${name}`)))
  return { colorRoots, shades, opacities: modifiers, colorClasses }
}

function readVariants(design, compiles) {
  const all = design.getVariants()
  const plain = all.flatMap(({ name, values, isArbitrary, hasDash }) => {
    if (!isArbitrary) return [name]
    return /^@?(max|min)?$/.test(name) ? values.map((value) => name + (hasDash ? '-' : '') + value) : []
  })
  const compound = (names, sample) =>
    compounds.map((outer) => [outer, names.filter((name) => compiles(`${outer}-${name}${sample(name)}:flex`))])

  return {
    plain,
    parameter: Object.keys(parameters),
    plainCompounds: compound(
      plain.filter((name) => /^[a-z]/.test(name) && !name.startsWith('not-')),
      () => '',
    ),
    parameterCompounds: compound(Object.keys(parameters), (name) => `-${parameters[name]}`),
    ariaStates: all.find(({ name }) => name === 'aria').values,
  }
}
