/** A gap on Tailwind's spacing scale, in units of 0.25 rem. */
export type Gap = 0 | 1 | 2 | 3 | 4 | 6 | 8 | 12

export const gaps: Record<Gap, string> = {
  0: 'gap-0',
  1: 'gap-1',
  2: 'gap-2',
  3: 'gap-3',
  4: 'gap-4',
  6: 'gap-6',
  8: 'gap-8',
  12: 'gap-12',
}

export type BoxTag = 'div' | 'section' | 'article' | 'aside' | 'header' | 'footer' | 'main' | 'nav' | 'ul' | 'ol' | 'dl'
