// The `kingpost/css` entry point: typed Tailwind classes, class merging, variants and themes.

export { animations } from './web/css/animations.ts'
export { css } from './web/css/helpers.ts'
export { createMerge, merge } from './web/css/merge.ts'
export { type ThemeName, themes } from './web/css/presets.ts'
export type { Theme } from './web/css/theme.ts'
export { type VariantProps, variants } from './web/css/variants.ts'
