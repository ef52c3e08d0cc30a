import { readBridgeScript } from '../../../contract/built-in-scripts.ts'
import { getBridgePath, type Settings } from '../../core/options/settings.ts'

/**
 * Returns the script that defines `$bridge` for a page that Kingpost did not render. The script loads `alpine.js` if
 * the page has no Alpine.
 */
export function createBridgeScript({ paths, usesCsrfToken, cors }: Settings): string {
  const settings = {
    rpc: getBridgePath(paths),
    alpine: `${paths.kingpost}/alpine.js`,
    usesToken: usesCsrfToken,
    credentials: cors?.credentials ? 'include' : 'same-origin',
  }
  return `{const settings=${JSON.stringify(settings)};${readBridgeScript('bridge')}}`
}

export function readAlpineScript({ hasStrictCsp }: Settings): string {
  return readBridgeScript(hasStrictCsp ? 'alpine-csp' : 'alpine')
}
