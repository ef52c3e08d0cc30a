import { goToSignIn, runEffects } from './effects.ts'
import { htmx } from './htmx.ts'
import { setLiveHost } from './live-host.ts'
import { isNavigating, refreshPage } from './navigation.ts'
import { loadAssets } from './page-assets.ts'
import { showToast } from './toasts.ts'

export function provideLiveHost(): void {
  setLiveHost({ goToSignIn, runEffects, isNavigating, refreshPage, loadAssets, showToast, morphRegion })
}

function morphRegion(element: HTMLElement, text: string): Promise<void> {
  return htmx.swap({ text, target: element, sourceElement: element, swap: 'innerMorph', isQuiet: true })
}
