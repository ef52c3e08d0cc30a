import { defineDirective } from 'kingpost/alpine'

/** The window of the hidden iframe in which Mermaid runs. mermaid.ts explains why an iframe is needed. */
interface MermaidFrameWindow extends Window {
  mermaid: {
    initialize(config: object): void
    render(id: string, source: string): Promise<{ svg: string }>
  }
}

let framePromise: Promise<MermaidFrameWindow> | undefined
let renderQueue: Promise<unknown> = Promise.resolve()
let count = 0

defineDirective('mermaid', (element, { expression: frameUrl }, { cleanup }) => {
  const scheme = matchMedia('(prefers-color-scheme: dark)')
  let renderedKey: string | undefined

  function scheduleRender(): void {
    renderQueue = renderQueue.then(async () => {
      const source = element.dataset.source as string
      const config = createConfig(element)
      const key = JSON.stringify([source, config])
      if (key === renderedKey || !element.isConnected) return

      renderedKey = key
      element.replaceChildren(await renderDiagram(source, config, frameUrl).catch(renderError))
    })
  }

  const mutationObserver = new MutationObserver(scheduleRender)
  const visibilityObserver = new IntersectionObserver(
    (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return

      visibilityObserver.disconnect()
      mutationObserver.observe(element, { attributeFilter: ['data-source'] })
      mutationObserver.observe(document.documentElement, { attributeFilter: ['class'] })
      scheme.addEventListener('change', scheduleRender)
      scheduleRender()
    },
    { rootMargin: '600px' },
  )

  // A morph also runs directives on a copy of the element, which is never added to the page.
  if (!element.isConnected) return
  visibilityObserver.observe(element)
  cleanup(() => {
    for (const observer of [visibilityObserver, mutationObserver]) observer.disconnect()
    scheme.removeEventListener('change', scheduleRender)
  })
})

async function renderDiagram(source: string, config: object, frameUrl: string): Promise<Element> {
  framePromise ??= openFrame(frameUrl)
  const { mermaid, document: frameDocument } = await framePromise

  mermaid.initialize(config)
  const holder = Object.assign(frameDocument.createElement('div'), {
    innerHTML: (await mermaid.render(`mermaid-${++count}`, source)).svg,
  })
  // The Content Security Policy allows the style attributes of an imported node, and a <style> with the page's nonce.
  const svg = document.importNode(holder.firstElementChild as SVGElement, true)
  for (const style of svg.querySelectorAll('style'))
    style.nonce = document.querySelector<HTMLElement>('script[nonce]')?.nonce ?? ''

  svg.style.marginInline = 'auto'
  svg.ariaHidden = 'true'
  return svg
}

function openFrame(src: string): Promise<MermaidFrameWindow> {
  const frame = Object.assign(document.createElement('iframe'), { src, title: 'Mermaid', inert: true })
  // Mermaid measures text, so the iframe must have a layout. It is outside <body> to survive a swap of the body.
  frame.style.cssText = 'position:fixed;top:0;width:1000px;height:1px;visibility:hidden'
  document.documentElement.append(frame)

  return new Promise((resolve, reject) => {
    frame.onload = () => {
      const frameWindow = frame.contentDocument?.defaultView as unknown as MermaidFrameWindow | undefined
      if (frameWindow?.mermaid) return resolve(shareFonts(frameWindow))

      frame.remove()
      framePromise = undefined
      reject(new Error('Mermaid could not be loaded.'))
    }
  })
}

/** Copies the page's fonts into the iframe, because text must be measured in the font in which it is shown. */
async function shareFonts(frameWindow: MermaidFrameWindow): Promise<MermaidFrameWindow> {
  const faces = [...document.styleSheets].flatMap((sheet) =>
    sheet.href?.startsWith(location.origin)
      ? [...sheet.cssRules]
          .filter((rule) => rule instanceof CSSFontFaceRule)
          .map(({ cssText }) =>
            cssText.replace(/url\("(.+?)"\)/g, (_, url) => `url("${new URL(url, sheet.href as string)}")`),
          )
      : [],
  )
  frameWindow.document.head.append(
    Object.assign(frameWindow.document.createElement('style'), { textContent: faces.join('') }),
  )
  await Promise.allSettled([...frameWindow.document.fonts].map((font) => font.load()))
  return frameWindow
}

function createConfig(element: Element): object {
  const style = getComputedStyle(element)
  const readColor = (token: string): string => toHex(style.getPropertyValue(`--${token}`))
  const [fill, text, line] = [readColor('muted'), readColor('foreground'), readColor('muted-foreground')]

  return {
    startOnLoad: false,
    securityLevel: 'strict',
    suppressErrorRendering: true,
    theme: 'base',
    fontFamily: style.fontFamily,
    themeVariables: {
      darkMode: style.colorScheme === 'dark',
      background: readColor('card'),
      edgeLabelBackground: readColor('card'),
      primaryColor: fill,
      primaryTextColor: text,
      primaryBorderColor: line,
      secondaryColor: readColor('secondary'),
      tertiaryColor: readColor('card'),
      textColor: text,
      lineColor: line,
      fontFamily: style.fontFamily,
      fontSize: '14px',
    },
  }
}

/** Converts a colour to hex. Mermaid computes shades from each colour, and cannot parse OKLCH. */
function toHex(readColor: string): string {
  const canvas = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D
  canvas.fillStyle = readColor
  canvas.fillRect(0, 0, 1, 1)
  return `#${[...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)].map((byte) => byte.toString(16).padStart(2, '0')).join('')}`
}

function renderError(error: Error): Element {
  return Object.assign(document.createElement('pre'), {
    className: 'text-sm whitespace-pre-wrap text-destructive',
    textContent: error.message,
  })
}
