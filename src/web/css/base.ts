/**
 * The variants and base rules of every stylesheet. A `light` or `dark` class on `<html>` selects the colour scheme.
 * Without one, the system preference applies.
 */
export const baseCss = `
@custom-variant dark {
  &:where(:root.dark, :root.dark *) { @slot; }
  @media (prefers-color-scheme: dark) {
    &:where(:root:not(.light), :root:not(.light) *) { @slot; }
  }
}

/* Tailwind cannot negate a variant of two branches by itself. */
@custom-variant not-dark {
  &:where(:root.light, :root.light *) { @slot; }
  @media not (prefers-color-scheme: dark) {
    &:where(:root:not(.dark), :root:not(.dark) *) { @slot; }
  }
}

@custom-variant pending (&:is(.htmx-request, .htmx-request *));

@layer base {
  *, ::before, ::after, ::backdrop, ::file-selector-button { border-color: var(--border); }
  :focus-visible { outline-color: var(--ring); }
  body { background-color: var(--background); color: var(--foreground); }
  [x-cloak] { display: none !important; }
}
`
