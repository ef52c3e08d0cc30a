const header = `// Written by scripts/css-helpers.js from Tailwind's design system. Do not edit.
// biome-ignore-all format: the formatter would give each of thousands of names a line
`

/** The text of each generated file, by name. */
export function writeFiles(helpers) {
  const { plain, parameter } = helpers.variants

  return {
    'helper-types.ts': [header, writeColors(helpers), writeScales(helpers), writeVariants(helpers.variants)].join('\n'),
    'variant-names.ts': `${header}
export const plainVariants: string = '${plain.join(' ')}'

export const parameterVariants: string = '${parameter.join(' ')}'
`,
  }
}

export const camel = (name) => name.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase())

export const argumentOf = (text) => (/^-?[\d.]+$/.test(text) ? Number(text) : text)

const pascal = (name) => camel(`-${name}`)

const literal = (text) => (typeof argumentOf(text) === 'number' ? text : `'${text}'`)

const union = (texts) => texts.map(literal).join(' | ')

/** A type alias, wrapped at 120 columns. */
const alias = (name, type) =>
  `${`export type ${name} = ${type}`.replace(/(.{1,117})(?: (?=\|)|$)/g, '$1\n  ').trimEnd()}\n`

function writeColors({ colorRoots, shades, opacities }) {
  // `inherit` takes no opacity, so it has a type of its own in helpers.ts.
  const names = [...shades.keys()].filter((color) => color !== 'inherit')
  const groups = groupBy(names, (color) => union(shades.get(color)))
  const types = [...groups].map(([steps, colors]) => {
    const name = steps === '' ? 'FlatColor' : colors.includes('blue') ? 'PaletteColor' : `${pascal(colors[0])}Color`
    return alias(name, union(colors.map(pascal))) + (steps ? alias(name.replace('Color', 'Shade'), steps) : '')
  })
  return [alias('ColorUtility', union(colorRoots.map(camel))), alias('Opacity', union(opacities)), ...types].join('\n')
}

function writeScales({ scales, keywords }) {
  const kindOf = (value) =>
    (value.startsWith('-') ? 'Negative' : '') +
    (typeof argumentOf(value) === 'number' ? 'Number' : /^-?\d+\/\d+$/.test(value) ? 'Fraction' : 'Word')

  // A long run of values that several helpers share is written once, and named after the shortest of them.
  const runs = [...scales].flatMap(([root, { values }]) =>
    [...groupBy(values, kindOf)].map(([kind, run]) => ({ root, kind, type: union(run) })),
  )
  const shared = new Map()
  for (const [type, users] of groupBy(runs, ({ type }) => type)) {
    const [{ root, kind }] = users.toSorted((a, b) => a.root.length - b.root.length)
    if (users.length > 1 && type.length > 40) shared.set(type, pascal(root) + kind)
  }

  const members = [...scales].map(([root, { isOptional, takesArbitrary }]) => {
    const types = runs.filter((run) => run.root === root).map(({ type }) => shared.get(type) ?? type)
    const key = /^[a-z]/.test(root) ? camel(root) : `'${root}'`
    return `  ${key}(value${isOptional ? '?' : ''}: ${[...types, ...(takesArbitrary ? ['Arbitrary'] : [])].join(' | ')}): string`
  })

  return [
    alias('Keyword', union(keywords.map(camel))),
    'type Arbitrary = `[${string}]` | `(${string})`\n',
    ...[...shared].map(([type, name]) => alias(name, type).replace('export ', '')),
    `export interface Scales {\n${members.join('\n')}\n}\n`,
  ].join('\n')
}

function writeVariants({ plain, parameter, plainCompounds, parameterCompounds, ariaStates }) {
  const compounds = [...groupBy(plainCompounds, ([, names]) => union(names.map(pascal)))]
  const inner = (outers) => `${pascal(outers[0][0])}Inner`
  const templates = compounds.map(
    ([, outers]) => `\`\${${union(outers.map(([outer]) => outer))}}\${${inner(outers)}}\``,
  )

  const withParameter = [
    ...parameter,
    ...parameterCompounds.flatMap(([outer, names]) => names.map((name) => `${outer}-${name}`)),
  ]
  const byKind = groupBy(withParameter, (name) => /aria|nth/.exec(name)?.[0] ?? 'text')

  return [
    alias('PlainVariant', [union(plain.map(camel)), ...templates].join(' | ')),
    ...compounds.map(([type, outers]) => alias(inner(outers), type).replace('export ', '')),
    ...[...byKind].map(([kind, names]) => alias(`${pascal(kind)}Variant`, union(names.map(camel)))),
    alias('AriaState', union(ariaStates)),
  ].join('\n')
}

function groupBy(items, keyOf) {
  const groups = new Map()
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item])
  return groups
}
