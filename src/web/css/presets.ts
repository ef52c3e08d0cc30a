import type { Colors } from './tokens.ts'

/** The name of a preset theme. `themes` describes each one. */
export type ThemeName = 'neutral' | 'ocean' | 'forest' | 'sunset' | 'orchid' | 'paper'

export interface Preset {
  /** The border radius of `rounded-lg`. */
  readonly radius: string
  /** The colour of each token in the light scheme. */
  readonly light: Readonly<Colors>
  /** The colour of each token in the dark scheme. */
  readonly dark: Readonly<Colors>
}

/** Lightness, chroma and hue. */
type Oklch = readonly [number, number, number]

interface PresetRecipe {
  radius: string
  /** The chroma and hue that tint the greys. */
  tint: readonly [number, number]
  /** The lightness of the page background in the light scheme. */
  page: number
  primary: { light: Oklch; dark: Oklch }
  chartHues: readonly [number, number, number, number, number]
}

/**
 * The values of the six preset themes. Each defines every token for the light and dark schemes, in OKLCH.
 *
 * | Preset | Look | Radius |
 * |---|---|---|
 * | `neutral` (the default) | Black, white and grey | 0.5rem |
 * | `ocean` | Blue on cool grey | 0.625rem |
 * | `forest` | Green | 0.5rem |
 * | `sunset` | Orange on warm grey | 0.75rem |
 * | `orchid` | Violet | 0.875rem |
 * | `paper` | Brown on cream | 0.25rem |
 *
 * In every preset and scheme, these pairs meet WCAG AA:
 *
 * - Each `-foreground` token has a contrast of 4.5:1 on its own surface.
 * - `foreground`, `muted-foreground`, `primary`, `destructive`, `success` and `warning` have 4.5:1 on `background`,
 *   `card`, `muted` and `accent`.
 * - `input`, `ring` and the chart colours have 3:1 on `background` and `card`.
 */
export const themes: Readonly<Record<ThemeName, Preset>> = Object.freeze({
  neutral: createPreset({
    radius: '0.5rem',
    tint: [0, 0],
    page: 1,
    primary: { light: [0.23, 0, 0], dark: [0.93, 0, 0] },
    chartHues: [255, 50, 160, 310, 10],
  }),
  ocean: createPreset({
    radius: '0.625rem',
    tint: [0.028, 250],
    page: 0.99,
    primary: { light: [0.5, 0.16, 256], dark: [0.75, 0.125, 245] },
    chartHues: [255, 60, 190, 305, 10],
  }),
  forest: createPreset({
    radius: '0.5rem',
    tint: [0.02, 155],
    page: 0.99,
    primary: { light: [0.46, 0.095, 162], dark: [0.79, 0.14, 160] },
    chartHues: [160, 75, 240, 30, 315],
  }),
  sunset: createPreset({
    radius: '0.75rem',
    tint: [0.018, 50],
    page: 0.99,
    primary: { light: [0.53, 0.145, 45], dark: [0.77, 0.145, 55] },
    chartHues: [45, 350, 290, 85, 200],
  }),
  orchid: createPreset({
    radius: '0.875rem',
    tint: [0.028, 300],
    page: 0.99,
    primary: { light: [0.5, 0.21, 300], dark: [0.76, 0.135, 303] },
    chartHues: [300, 355, 230, 65, 165],
  }),
  paper: createPreset({
    radius: '0.25rem',
    tint: [0.024, 85],
    page: 0.975,
    primary: { light: [0.4, 0.06, 60], dark: [0.83, 0.08, 82] },
    chartHues: [65, 200, 20, 135, 280],
  }),
})

// Lightness determines contrast, so the presets share one lightness scale, and differ in hue and chroma.
function createPreset({ radius, tint: [chroma, hue], page, primary, chartHues }: PresetRecipe): Preset {
  const createGrey = (lightness: number, strength: number) => formatOklch([lightness, chroma * strength, hue])
  const createChartColors = (lightness: number) =>
    // Adjacent series also differ in lightness, for readers who cannot tell the hues apart.
    chartHues.map((chartHue, index) => createChartColor(lightness + (index % 2) * 0.08, chartHue))

  const light = assignTokens({
    background: createGrey(page, (1 - page) * 16),
    foreground: createGrey(0.21, 1),
    card: createGrey(Math.min(1, page + 0.015), Math.max(0, 0.985 - page) * 20),
    sidebar: createGrey(page - 0.015, (1 - page) * 12 + 0.2),
    muted: createGrey(page - 0.03, (1 - page) * 12 + 0.3),
    accent: createGrey(page - 0.05, 0.8),
    mutedText: createGrey(0.49, 1),
    border: createGrey(page - 0.085, 0.7),
    input: createGrey(0.64, 0.9),
    onColor: createGrey(0.99, 0.15),
    primary: formatOklch(primary.light),
    destructive: formatOklch([0.52, 0.2, 26]),
    success: formatOklch([0.495, 0.125, 150]),
    warning: formatOklch([0.515, 0.108, 70]),
    charts: createChartColors(0.55),
  })
  const dark = assignTokens({
    background: createGrey(0.17, 0.8),
    foreground: createGrey(0.96, 0.3),
    card: createGrey(0.215, 0.9),
    sidebar: createGrey(0.195, 0.9),
    muted: createGrey(0.265, 1),
    accent: createGrey(0.305, 1.4),
    mutedText: createGrey(0.73, 1),
    border: createGrey(0.32, 1),
    input: createGrey(0.52, 1),
    onColor: createGrey(0.18, 1),
    primary: formatOklch(primary.dark),
    destructive: formatOklch([0.72, 0.17, 22]),
    success: formatOklch([0.77, 0.16, 150]),
    warning: formatOklch([0.83, 0.15, 82]),
    charts: createChartColors(0.68),
  })
  return Object.freeze({ radius, light, dark })
}

type NeutralRole =
  'background' | 'foreground' | 'card' | 'sidebar' | 'muted' | 'accent' | 'mutedText' | 'border' | 'input'
type SignalRole = 'primary' | 'destructive' | 'success' | 'warning' | 'onColor'

function assignTokens(roles: Record<NeutralRole | SignalRole, string> & { charts: string[] }): Readonly<Colors> {
  const { foreground, card, muted, accent, primary, onColor, border } = roles
  const getChartColor = (index: number) => roles.charts[index] as string

  return Object.freeze({
    background: roles.background,
    foreground,
    card,
    'card-foreground': foreground,
    popover: card,
    'popover-foreground': foreground,
    primary,
    'primary-foreground': onColor,
    secondary: accent,
    'secondary-foreground': foreground,
    muted,
    'muted-foreground': roles.mutedText,
    accent,
    'accent-foreground': foreground,
    destructive: roles.destructive,
    'destructive-foreground': onColor,
    success: roles.success,
    'success-foreground': onColor,
    warning: roles.warning,
    'warning-foreground': onColor,
    border,
    input: roles.input,
    ring: primary,
    'chart-1': getChartColor(0),
    'chart-2': getChartColor(1),
    'chart-3': getChartColor(2),
    'chart-4': getChartColor(3),
    'chart-5': getChartColor(4),
    sidebar: roles.sidebar,
    'sidebar-foreground': foreground,
    'sidebar-primary': primary,
    'sidebar-primary-foreground': onColor,
    'sidebar-accent': accent,
    'sidebar-accent-foreground': foreground,
    'sidebar-border': border,
    'sidebar-ring': primary,
  })
}

function createChartColor(lightness: number, hue: number): string {
  // The sRGB gamut allows less chroma from yellow to blue, and the least at cyan.
  if (hue > 170 && hue < 245) return formatOklch([lightness, 0.095, hue])
  if (hue > 55 && hue < 295) return formatOklch([lightness, 0.115, hue])
  return formatOklch([lightness, 0.14, hue])
}

function formatOklch(parts: Oklch): string {
  return `oklch(${parts.map((part) => Number(part.toFixed(3))).join(' ')})`
}
