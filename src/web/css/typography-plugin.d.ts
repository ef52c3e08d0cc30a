// The package's own declarations leave out the plugin's theme.
declare module '@tailwindcss/typography' {
  export default function createPlugin(): {
    handler: () => void
    config: { theme: { typography: Record<string, { css: object }> } }
  }
}
