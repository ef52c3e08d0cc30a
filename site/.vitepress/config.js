// The manual's site. `npm run docs` serves it, and `npm run docs:build` writes it to site/dist/.
import { defineConfig } from 'vitepress'
import { slugify } from '../anchors.js'
import { contentFolder, docsFolder, syncContent } from '../content.js'
import { sections } from '../pages.js'

syncContent()

const sidebar = Object.entries(sections).map(([title, pages], index) => ({
  text: title,
  collapsed: index > 0,
  items: Object.entries(pages).map(([name, text]) => ({ text, link: `/${name}` })),
}))

const watchDocs = {
  name: 'watch-docs',
  configureServer({ watcher }) {
    watcher.add(docsFolder).on('all', (_event, file) => {
      if (file.startsWith(docsFolder)) syncContent()
    })
  },
}

/** Vue would run what stands between double braces, as in JSX's `style={{ color }}`. */
function escapeDoubleBraces({ renderer: { rules } }) {
  for (const name of ['text', 'code_inline']) {
    const render = rules[name]
    rules[name] = (...values) => render(...values).replace(/\{(?=\{)/g, '&#123;')
  }
}

export default defineConfig({
  title: 'Kingpost',
  description: 'Write a plain TypeScript function. It becomes a validated API, a typed client and a live page.',
  srcDir: contentFolder,
  outDir: 'dist',
  head: [['link', { rel: 'icon', href: 'data:,' }]],
  ignoreDeadLinks: 'localhostLinks',
  // The pages are also read on GitHub and in node_modules, so they are plain Markdown.
  markdown: { html: false, attrs: { disable: true }, anchor: { slugify }, config: escapeDoubleBraces },
  // The search index is one large file, which loads only when the search opens.
  vite: { plugins: [watchDocs], build: { chunkSizeWarningLimit: 2000 } },

  transformPageData({ relativePath, frontmatter }) {
    // On the other generated pages, a list of every member would bury the exports.
    if (/^reference\/(?!options)/.test(relativePath)) frontmatter.outline = 2
  },

  themeConfig: {
    sidebar,
    outline: [2, 3],
    nav: [
      { text: 'Get started', link: '/installing' },
      { text: 'API reference', link: '/reference/kingpost' },
    ],
    search: {
      provider: 'local',
      options: {
        detailedView: true,
        // A guide comes before the reference, when both match.
        miniSearch: { searchOptions: { boostDocument: (id) => (id.includes('/reference/') ? 0.5 : 1) } },
      },
    },
  },
})
