import { checkFonts, type Fonts } from './fonts.ts'
import { type Preset, type ThemeName, themes } from './presets.ts'
import { checkKeys, checkValue } from './theme-checks.ts'
import { type Colors, colorTokens } from './tokens.ts'

export type { ThemeName }

/**
 * The colours, border radius and fonts of an app. Omitted values come from the preset named in `extends`. Tokens are
 * independent: a new `primary` leaves `ring` as it was, and `light` leaves `dark`.
 *
 * Each token is a CSS variable, such as `--card`, and a Tailwind colour, such as `bg-card`.
 *
 * | Token | Used for | Has a `-foreground` |
 * |---|---|---|
 * | `background`, `foreground` | The page and its text | |
 * | `card`, `popover` | Raised surfaces | Yes |
 * | `primary`, `secondary` | Actions | Yes |
 * | `muted`, `accent` | Quiet areas; hovered and selected items | Yes |
 * | `destructive`, `success`, `warning` | States | Yes |
 * | `border`, `input`, `ring` | Borders; a field's border; the focus outline | |
 * | `chart-1` to `chart-5` | Data series | |
 * | `sidebar`, `sidebar-primary`, `sidebar-accent` | A sidebar | Yes |
 * | `sidebar-border`, `sidebar-ring` | A sidebar's lines | |
 *
 * To use a shadcn/ui theme, copy its values into `light` and `dark`. Pasted as CSS, its `.dark` rule would follow
 * `toggleTheme()` but not the visitor's system.
 *
 * @example
 * ```ts
 * import type { Theme } from 'kingpost/css'
 *
 * export const theme: Theme = {
 *   extends: 'ocean',
 *   light: { primary: 'oklch(0.45 0.2 270)' },
 *   fonts: { sans: 'Inter, sans-serif', files: [{ family: 'Inter', path: 'fonts/inter.woff2', weight: '100 900' }] },
 * }
 * ```
 */
export interface Theme {
  /** The preset to start from. Default: `'neutral'`. */
  extends?: ThemeName | undefined
  /** The border radius of `rounded-lg`. The other sizes scale with it. Default: the preset's. */
  radius?: string | undefined
  /** CSS colours by token, for the light scheme. An unknown token stops the start. */
  light?: Partial<Colors> | undefined
  /** CSS colours by token, for the dark scheme. */
  dark?: Partial<Colors> | undefined
  /** Font stacks, local font files and remote stylesheets. Default: the system's fonts. */
  fonts?: Fonts | undefined
}

export interface ResolvedTheme extends Preset {
  fonts: Fonts
}

const radiusScale = { sm: 0.6, md: 0.8, lg: 1, xl: 1.4, '2xl': 1.8, '3xl': 2.2, '4xl': 2.6 }

/** Validates a theme, and fills in omitted values from its preset. */
export function resolveTheme(option: ThemeName | Theme = {}): ResolvedTheme {
  const theme = typeof option === 'string' ? { extends: option } : option
  checkKeys(theme, ['extends', 'radius', 'light', 'dark', 'fonts'], 'theme')

  const name = theme.extends ?? 'neutral'
  if (!Object.hasOwn(themes, name)) {
    throw new Error(`There is no theme named ${JSON.stringify(name)}. Use one of: ${Object.keys(themes).join(', ')}.`)
  }
  const preset = themes[name]
  const radius = checkValue(theme.radius ?? preset.radius, 'theme.radius')

  return {
    // In calc() a bare zero is a number, not a length.
    radius: radius === '0' ? '0px' : radius,
    light: resolveColors(preset.light, theme.light, 'theme.light'),
    dark: resolveColors(preset.dark, theme.dark, 'theme.dark'),
    fonts: checkFonts(theme.fonts ?? {}),
  }
}

/** Returns the CSS that declares the tokens as variables, and defines Tailwind's colours and radii from them. */
export function writeThemeCss({ radius, light, dark }: ResolvedTheme): string {
  const declare = (colors: Colors) => colorTokens.map((token) => `--${token}: ${colors[token]};`).join('\n')
  const radii = Object.entries(radiusScale).map(([size, scale]) => `--radius-${size}: calc(var(--radius) * ${scale});`)

  return `
@theme inline {
  ${colorTokens.map((token) => `--color-${token}: var(--${token});`).join('\n')}
  ${radii.join('\n')}
}
@layer theme {
  :root { color-scheme: light; --radius: ${radius}; ${declare(light)} }
  :root.dark { color-scheme: dark; ${declare(dark)} }
  @media (prefers-color-scheme: dark) {
    :root:not(.light) { color-scheme: dark; ${declare(dark)} }
  }
}`
}

function resolveColors(preset: Colors, overrides: Partial<Colors> | undefined, optionPath: string): Colors {
  checkKeys(overrides ?? {}, colorTokens, optionPath)

  const entries = colorTokens.map((token) => [
    token,
    checkValue(overrides?.[token] ?? preset[token], `${optionPath}.${token}`),
  ])
  return Object.fromEntries(entries) as Colors
}
