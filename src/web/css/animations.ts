interface AnimationDefinition {
  /** The rest of the `animation` shorthand, after the name. */
  timing: string
  frames: string
  /** Other declarations that the keyframes depend on. */
  extraDeclarations?: string
  /** Tailwind already defines the class and its keyframes. */
  isBuiltIn?: true
}

const edges = { top: '0 -100%', right: '100% 0', bottom: '0 100%', left: '-100% 0' }

// An exit animation keeps its last keyframe, but an entry does not. A permanent transform would make the element the
// containing block of its `position: fixed` descendants.
const defineEntry = (time: number, from: string) => ({
  timing: `${time}ms ease-out backwards`,
  frames: `from { ${from} }`,
})
const defineExit = (time: number, to: string) => ({ timing: `${time}ms ease-in forwards`, frames: `to { ${to} }` })

// The keyframes animate `transform`, so that they combine with Tailwind's `translate-*` and `scale-*` classes.
const slides = Object.entries(edges).flatMap(([edge, offset]): [string, AnimationDefinition][] => {
  const offscreen = `transform: translate(${offset.replace(' ', ', ')});`
  return [
    [`slide-in-from-${edge}`, defineEntry(300, offscreen)],
    [`slide-out-to-${edge}`, defineExit(200, offscreen)],
  ]
})

const definitions = Object.entries<AnimationDefinition>({
  'fade-in': defineEntry(200, 'opacity: 0;'),
  'fade-out': defineExit(150, 'opacity: 0;'),
  'scale-in': defineEntry(200, 'opacity: 0; transform: scale(0.95);'),
  'scale-out': defineExit(150, 'opacity: 0; transform: scale(0.95);'),
  ...Object.fromEntries(slides),
  shake: {
    timing: '400ms ease-in-out',
    frames: '20%, 60% { transform: translateX(-0.375rem); } 40%, 80% { transform: translateX(0.375rem); }',
  },
  shimmer: {
    timing: '1.5s linear infinite',
    frames: 'from { background-position: 150% 0; } to { background-position: -50% 0; }',
    extraDeclarations:
      'background-image: linear-gradient(90deg, transparent 30%, color-mix(in oklab, currentColor 10%, transparent), transparent 70%); background-size: 200% 100%; background-repeat: no-repeat; background-position: 150% 0;',
  },
  spin: { timing: '1s linear infinite', frames: 'to { transform: rotate(360deg); }', isBuiltIn: true },
  ping: {
    timing: '1s cubic-bezier(0, 0, 0.2, 1) infinite',
    frames: '75%, 100% { transform: scale(2); opacity: 0; }',
    isBuiltIn: true,
  },
  pulse: { timing: '2s cubic-bezier(0.4, 0, 0.6, 1) infinite', frames: '50% { opacity: 0.5; }', isBuiltIn: true },
  bounce: {
    timing: '1s infinite',
    frames:
      '0%, 100% { transform: translateY(-25%); animation-timing-function: cubic-bezier(0.8, 0, 1, 1); } 50% { transform: none; animation-timing-function: cubic-bezier(0, 0, 0.2, 1); }',
    isBuiltIn: true,
  },
})

// `animation: none` would not work: an exit must still end hidden, and code may wait for `animationend`.
const reducedMotion =
  '@media (prefers-reduced-motion: reduce) { animation-duration: 0s !important; animation-iteration-count: 1 !important; }'

export const animationNames: string[] = definitions.map(([name]) => name)

/**
 * The CSS of the `animate-*` classes, for use outside Kingpost. Kingpost's own stylesheets already include them.
 *
 * | Class | Duration |
 * |---|---|
 * | `animate-fade-in`, `animate-scale-in` | 200 ms |
 * | `animate-fade-out`, `animate-scale-out` | 150 ms |
 * | `animate-slide-in-from-top`, `-right`, `-bottom`, `-left` | 300 ms |
 * | `animate-slide-out-to-top`, `-right`, `-bottom`, `-left` | 200 ms |
 * | `animate-shake` | 400 ms |
 * | `animate-spin`, `animate-bounce`, `animate-pulse`, `animate-ping`, `animate-shimmer` | Endless |
 *
 * An exit animation stays on its last frame. Under `prefers-reduced-motion`, each animation ends at once and still
 * fires `animationend`.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs'
 * import { animations } from 'kingpost/css'
 *
 * writeFileSync('animations.css', animations.css)
 * ```
 */
export const animations: {
  /** A plain stylesheet of every class and its keyframes. */
  readonly css: string
  /** Tailwind 4 theme configuration, to put after `@import "tailwindcss"`. */
  readonly theme: string
} = Object.freeze({ css: definitions.map(toPlainCss).join('\n'), theme: definitions.map(toTailwindCss).join('\n') })

function toPlainCss([name, { timing, frames, extraDeclarations = '' }]: [string, AnimationDefinition]): string {
  return `@keyframes ${name} { ${frames} }
.animate-${name} { animation: ${name} ${timing}; ${extraDeclarations}${reducedMotion} }`
}

function toTailwindCss([name, { timing, frames, extraDeclarations = '', isBuiltIn }]: [
  string,
  AnimationDefinition,
]): string {
  const theme = `@theme { --animate-${name}: ${name} ${timing}; @keyframes ${name} { ${frames} } }\n`
  return `${isBuiltIn ? '' : theme}@utility animate-${name} { ${extraDeclarations}${reducedMotion} }`
}
