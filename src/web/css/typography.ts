// Tailwind's typography plugin, which provides the `prose` classes. It is loaded only for a stylesheet that needs it.

export const typographyModule = '@tailwindcss/typography'

/** The theme token for each colour of the plugin. Tokens change with the colour scheme, so dark mode needs no class. */
const colors = {
  body: 'foreground',
  headings: 'foreground',
  lead: 'muted-foreground',
  links: 'primary',
  bold: 'foreground',
  counters: 'muted-foreground',
  bullets: 'muted-foreground',
  hr: 'border',
  quotes: 'foreground',
  'quote-borders': 'border',
  captions: 'muted-foreground',
  kbd: 'foreground',
  'kbd-shadows': 'border',
  code: 'foreground',
  'pre-code': 'foreground',
  'pre-bg': 'muted',
  'th-borders': 'input',
  'td-borders': 'border',
}

/** Whether a name may be one of the plugin's classes, or may use one of its variants. */
export function needsTypography(name: string): boolean {
  return /(^!?|:|\b(not|group|peer|has|in)-)prose(?![a-z])/.test(name)
}

export function appliesTypography(css: string): boolean {
  return /@(apply|variant)\s[^;{}]*(?<![\w-])prose/.test(css)
}

/** Loads the plugin, with the theme's colours as its default colours. */
export async function loadTypography(): Promise<object> {
  const { default: createPlugin } = await import('@tailwindcss/typography')
  const { handler, config } = createPlugin()
  const { typography } = config.theme

  const variables = Object.entries(colors).map(([name, token]) => [`--tw-prose-${name}`, `var(--${token})`])
  const css = [typography.DEFAULT?.css, Object.fromEntries(variables)].flat()
  return { handler, config: { theme: { typography: { ...typography, DEFAULT: { css } } } } }
}
