import { variants } from '../css/variants.ts'
import type { Child } from '../html/node.ts'
import { type ModalProps, renderModal } from './modal.ts'

interface SheetProps extends ModalProps {
  /** The edge of the screen. Default: `end`, which is the right edge in left-to-right languages. */
  side?: 'start' | 'end' | 'top' | 'bottom' | undefined
}

/** A `Dialog` that slides in from an edge of the screen. */
export function Sheet({ side, ...rest }: SheetProps): Child {
  return renderModal({ name: 'Sheet', classes: sheetVariants({ side }) }, rest)
}

const sheetVariants = /* @__PURE__ */ variants({
  base: 'inset-0 m-0 motion-safe:duration-300 not-open:[translate:var(--away)] starting:open:[translate:var(--away)]',
  variants: {
    side: {
      start: 'me-auto border-e [--away:-100%_0] rtl:[--away:100%_0]',
      end: 'ms-auto border-s [--away:100%_0] rtl:[--away:-100%_0]',
      top: 'mb-auto border-b [--away:0_-100%]',
      bottom: 'mt-auto border-t [--away:0_100%]',
    },
  },
  compounds: [
    { side: ['start', 'end'], class: 'h-dvh max-h-none w-5/6 max-w-sm' },
    { side: ['top', 'bottom'], class: 'h-fit max-h-[85dvh] w-full max-w-none' },
  ],
  defaults: { side: 'end' },
})
