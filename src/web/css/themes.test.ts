import { themes } from 'kingpost/css'
import { describe, expect, test } from 'vitest'
import { createProject } from '../../../test/support/project.ts'
import { createStyles } from './styles.ts'

const buildSheet = async (theme) => (await createStyles({ folder: '.', theme }, [])).getSheet([])
const schemes = Object.entries(themes).flatMap(([name, { light, dark }]) => [
  [`${name} light`, light],
  [`${name} dark`, dark],
])

test('the measure of contrast agrees with known values', () => {
  expect(contrast('oklch(0 0 0)', 'oklch(1 0 0)')).toBeCloseTo(21, 1)
  expect(contrast('oklch(0.628 0.2577 29.23)', 'oklch(1 0 0)')).toBeCloseTo(4, 1)
})

test('there are six different presets', () => {
  expect(new Set(schemes.map(([, colors]) => colors.primary)).size).toBe(12)
})

describe.each(schemes)('%s', (_, colors) => {
  const onSurfaces = (tokens, surfaces) => tokens.flatMap((token) => surfaces.map((surface) => [token, surface]))
  const below = (least, pairs) =>
    pairs.map(([a, b]) => [a, b, contrast(colors[a], colors[b])]).filter(([, , ratio]) => !(ratio >= least))

  test('text meets WCAG AA', () => {
    const pairs = Object.keys(colors)
      .filter((token) => token.endsWith('-foreground'))
      .map((token) => [token, token.replace('-foreground', '')])
    const texts = ['foreground', 'muted-foreground', 'primary', 'destructive', 'success', 'warning']

    expect(pairs).toHaveLength(12)
    expect(below(4.5, [...pairs, ...onSurfaces(texts, ['background', 'card', 'muted', 'accent'])])).toEqual([])
  })

  test('field borders, rings and charts have 3:1', () => {
    const marks = ['input', 'ring', 'chart-1', 'chart-2', 'chart-3', 'chart-4', 'chart-5']
    expect(below(3, onSurfaces(marks, ['background', 'card']))).toEqual([])
  })

  test('every colour is within sRGB, so a screen shows what was measured', () => {
    const isOutside = (color) => linearRgb(color).some((channel) => !(channel > -0.005 && channel < 1.005))
    expect(Object.entries(colors).filter(([, color]) => isOutside(color))).toEqual([])
  })
})

test('a theme is a name, a preset, or changes to one', async () => {
  expect(await buildSheet(undefined)).toBe(await buildSheet('neutral'))
  expect(await buildSheet(themes.ocean)).toBe(await buildSheet('ocean'))

  const changed = await buildSheet({ extends: 'ocean', light: { border: 'rgb(1 2 3 / 50%)', card: undefined } })
  expect(changed).toBe(
    (await buildSheet('ocean')).replace(`--border:${themes.ocean.light.border}`, '--border:rgb(1 2 3 / 50%)'),
  )
})

test.each([
  'red; color: blue',
  'red } a {',
  'red /*',
  'rgb(1 2',
  ')(',
  '"a',
  'a\\',
  '</style>',
  'url(/a)',
  'a\nb',
  '',
  5,
])('a token cannot be %j', async (value) => {
  await expect(buildSheet({ dark: { ring: value } })).rejects.toThrow('theme.dark.ring must be one CSS value')
  await expect(buildSheet({ radius: value })).rejects.toThrow('theme.radius must be')
  await expect(buildSheet({ fonts: { mono: value } })).rejects.toThrow('theme.fonts.mono must be')
  await expect(buildSheet({ fonts: { files: [{ family: value, path: 'a.ttf' }] } })).rejects.toThrow('[0].family must')
})

test.each([
  ['toString', 'There is no theme named "toString". Use one of: neutral, ocean,'],
  [{ light: { primry: 'red' } }, 'theme.light has no "primry"'],
  [{ colors: {} }, 'theme has no "colors"'],
  [{ fonts: { stylesheets: 'https://a.example' } }, 'theme.fonts.stylesheets must be a list'],
  [{ fonts: { stylesheets: ['fonts.css'] } }, 'not an http or https URL'],
  [{ fonts: { origins: ['https://a.example;script-src'] } }, 'not an http or https URL'],
  [{ fonts: { files: [{ family: 'A', path: 'notes.txt' }] } }, 'must name a .woff2'],
  [
    { fonts: { files: [{ family: 'A', path: 'gone.woff2' }] } },
    "gone.woff2, named by the theme's fonts, does not exist",
  ],
])('%j is refused', async (theme, message) => {
  await expect(buildSheet(theme)).rejects.toThrow(message)
})

test('fonts are local files or remote stylesheets', async () => {
  const project = createProject({ 'fonts/Inter.woff2': 'glyphs' })
  const google = 'https://fonts.googleapis.com/css2?family=Lora:wght@400;700'
  const fonts = {
    sans: '"Inter Var", sans-serif',
    files: [{ family: 'Inter Var', path: 'fonts/Inter.woff2', weight: '100 900' }],
    stylesheets: [google, 'https://type.example/a.css?b=\\)'],
    origins: ['https://files.example/'],
  }
  const styles = await createStyles({ folder: project.folder, theme: { fonts } }, [])
  const sheet = await styles.getSheet([])
  const [[name, { type }]] = styles.files

  expect(sheet.split('/*!')[0]).toBe(`@import url("${google}");@import url("https://type.example/a.css?b=%5c%29");`)
  expect(sheet).toContain(`@font-face{font-family:"Inter Var";src:url("${name}");font-weight:100 900;`)
  expect([type, styles.sources]).toEqual(['font/woff2', [project.path('fonts/Inter.woff2')]])
  expect(await styles.getInlineSheet([])).toContain(`url("data:font/woff2;base64,${btoa('glyphs')}")`)
  expect(styles.origins).toEqual({
    styles: ['https://fonts.googleapis.com', 'https://type.example'],
    fonts: ['https://fonts.gstatic.com', 'https://type.example', 'https://files.example'],
  })
})

function contrast(a, b) {
  const [low, high] = [a, b]
    .map((color) =>
      linearRgb(color).reduce((sum, channel, index) => sum + channel * [0.2126, 0.7152, 0.0722][index], 0),
    )
    .sort((x, y) => x - y)
  return (high + 0.05) / (low + 0.05)
}

function linearRgb(color) {
  const [lightness, chroma, hue] = /^oklch\((.*)\)$/.exec(color)[1].split(' ').map(Number)
  const [a, b] = [Math.cos, Math.sin].map((part) => chroma * part((hue * Math.PI) / 180))
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3
  const s = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3

  return [
    4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
    -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
    -0.0041960863 * l - 0.7034186147 * m + 1.707614701 * s,
  ]
}
