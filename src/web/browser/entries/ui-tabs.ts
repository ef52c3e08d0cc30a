import { on, queryAll } from '../ui/delegation.ts'
import { beforeSwap } from '../ui/htmx-events.ts'
import { findNextItem, hasModifier } from '../ui/keyboard-navigation.ts'

const tabSelector = '[data-tabs] > [role=tablist] > [role=tab]'

on('click', tabSelector, selectTab)

on('keydown', tabSelector, (tab, event) => {
  const arrows = tab.matches(':dir(rtl)') ? ['ArrowRight', 'ArrowLeft'] : ['ArrowLeft', 'ArrowRight']
  const next = findNextItem(event.key, queryAll('[role=tab]:enabled', tab.parentElement as Element), tab, arrows)
  if (!next || hasModifier(event)) return

  event.preventDefault()
  next.focus()
  // The tab is selected with a click, so that a tab which loads its content with a call makes that call.
  next.click()
})

// A browser cannot focus an invalid field in a hidden panel, and would block the submit without any message.
on('invalid', '[data-tabs] > [role=tabpanel][data-inactive]', (panel, { target }) => {
  const first = (target as HTMLInputElement).form?.querySelector(':is(input, select, textarea):invalid') ?? target
  if (first === target)
    selectTab(document.getElementById(panel.getAttribute('aria-labelledby') as string) as HTMLElement)
})

on('beforematch', '[data-tabs] > [role=tabpanel][data-inactive]', (panel) =>
  selectTab(document.getElementById(panel.getAttribute('aria-labelledby') as string) as HTMLElement),
)

// The selected tab is also selected in the new markup, so that the morph does not reset the selection.
beforeSwap(({ tasks }) => {
  for (const { fragment, swapSpec } of tasks) {
    for (const tabs of swapSpec.style.endsWith('Morph') ? queryAll('[data-tabs]', fragment) : []) {
      const existing = document.getElementById(tabs.id)
      const chosen = existing?.querySelector(':scope > [role=tablist] > [aria-selected=true]')
      const same = chosen && fragment.getElementById(chosen.id)
      if (same?.matches(':enabled') && existing?.dataset.tabs === tabs.dataset.tabs) selectTab(same)
    }
  }
})

function selectTab(chosen: HTMLElement): void {
  const root = chosen.getRootNode() as Document | DocumentFragment

  for (const tab of queryAll('[role=tab]', chosen.parentElement as Element)) {
    tab.ariaSelected = String(tab === chosen)
    tab.tabIndex = tab === chosen ? 0 : -1
    root.getElementById(tab.getAttribute('aria-controls') as string)?.toggleAttribute('data-inactive', tab !== chosen)
  }
}
