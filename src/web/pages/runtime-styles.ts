/**
 * The classes that Kingpost's scripts add to a page. They are Tailwind utilities, so that their rules are not sent to a
 * page without scripts.
 */
export const runtimeClasses = 'htmx-request kingpost-toasts'

/**
 * The CSS for `runtimeClasses`. The page transition is short, because a page ignores clicks until it ends. Without
 * JavaScript, `kingpost-form` shows a closed `<details>` that has an invalid control.
 */
export const runtimeCss: string = `
@utility htmx-request {
  cursor: progress;
  &:is(button, a, input, select), & [type='submit'] { opacity: 0.6; transition: opacity 150ms 100ms; }
}
@utility kingpost-toasts {
  position: fixed; inset: auto 1rem 1rem auto; z-index: 100; display: grid; gap: 0.5rem; margin: 0; padding: 0;
  width: min(22rem, 100vw - 2rem); overflow: visible; border: 0; background: none; pointer-events: none;
  & > * {
    display: flex; align-items: baseline; gap: 0.625rem; padding: 0.75rem 1rem; pointer-events: auto; overflow-wrap: anywhere;
    border: 1px solid var(--border); border-radius: var(--radius); background: var(--popover); color: var(--popover-foreground);
    font-size: 0.875rem; line-height: 1.25rem; box-shadow: 0 4px 12px rgb(0 0 0 / 0.1);
    @media (prefers-reduced-motion: no-preference) { animation: kingpost-toast-in 200ms ease-out; }
    &::before { content: ''; flex: none; width: 0.5rem; height: 0.5rem; border-radius: 50%; background: var(--success); }
    &[role='alert']::before { background: var(--destructive); }
    &:not(:has(button), [role='alert'], :hover) { animation: kingpost-toast-out 0s 8s forwards; }
    & > button { margin-inline-start: auto; padding-inline: 0.375rem; cursor: pointer; color: var(--muted-foreground); }
    & > button::before { content: '\\d7'; font-size: 1.125rem; }
  }
}
@utility kingpost-form {
  @media (scripting: none) {
    & details:has(:user-invalid, [aria-invalid='true'])::details-content { height: auto !important; content-visibility: visible; }
  }
}
@layer base {
  ::view-transition-group(root) { animation-duration: 120ms; }
}
@theme {
  @keyframes kingpost-toast-in { from { opacity: 0; translate: 0 0.5rem; } }
  @keyframes kingpost-toast-out { to { visibility: hidden; } }
}`
