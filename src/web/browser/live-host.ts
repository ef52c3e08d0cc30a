// The script for live regions is bundled on its own, so it meets the main script in this shared object.
import type { goToSignIn, runEffects } from './effects.ts'
import type { isNavigating, refreshPage } from './navigation.ts'
import type { loadAssets } from './page-assets.ts'
import type { showToast } from './toasts.ts'

export interface LiveHost {
  goToSignIn: typeof goToSignIn
  runEffects: typeof runEffects
  isNavigating: typeof isNavigating
  refreshPage: typeof refreshPage
  loadAssets: typeof loadAssets
  showToast: typeof showToast
  morphRegion(element: HTMLElement, text: string): Promise<void>
  /** The script for live regions adds these functions when it starts. */
  isShowingStream?(element: Element): boolean
  reopenRegions?(): void
}

const hostKey = Symbol.for('kingpost.live')

export function setLiveHost(host: LiveHost): void {
  Object.assign(window, { [hostKey]: host })
}

export function getLiveHost(): LiveHost {
  return (window as unknown as Record<symbol, LiveHost>)[hostKey] as LiveHost
}
