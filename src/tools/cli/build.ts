import type { StaticFolderReport } from '../build/embedded-files.ts'
import type { Command } from './command.ts'

export const build: Command = {
  summary: 'Write a server that needs nothing but Node.',
  usage: 'ENTRY [FLAGS]',
  details: `It writes server.js, which takes the flags of kingpost start, and app.js, to import into another server.

The build runs your entry file's top level, but needs no secret and starts no plugin. Options are
computed again at each start, so they may depend on the environment. A plugin with browser files must
be enabled during the build. An app that calls \`loadPlugins\` cannot be built, so import its plugins.

The server leaves out the parts of Kingpost that your code never mentions, and the dotfiles and
symbolic links of static folders. It is minified if the app imports no other package. It uses no
\`eval\`. For stack traces in your source, deploy server.js.map too, and run Node with
--enable-source-maps. The build never overwrites a file that Kingpost did not write.`,
  flags: {
    out: { value: 'FOLDER', help: 'Default: dist.' },
    external: { value: 'PACKAGE', help: 'Leave this package outside, as native ones are. It can be repeated.' },
    executable: { help: 'Also write one file that needs no Node. This takes Bun: npm install --save-dev bun.' },
  },

  async run(line) {
    const out = line.value('out') ?? 'dist'
    const report = await (await import('../build/build.ts')).buildApp(line.entry, out, line.values('external'))
    const externals = Object.keys(report.externalVersions)

    for (const warning of report.warnings) console.error(`warning: ${warning}`)
    console.log(`Wrote ${report.server} and ${report.module}.`)
    for (const folder of report.folders) console.log(describeFolder(folder))
    if (externals.length > 0)
      console.log(
        `Not bundled: ${externals.join(', ')}. On the machine that runs the server, run npm install in ${out}.`,
      )

    if (line.has('executable'))
      console.log(`Wrote ${(await import('../build/executable.ts')).buildExecutable(report, line.entry)}.`)
    return 0
  },
}

function describeFolder({ path, count, bytes, isEmbedded }: StaticFolderReport): string {
  const folder = `The static folder ${path} (${count} file${count === 1 ? '' : 's'}, ${Math.ceil(bytes / 1000)} kB)`
  return isEmbedded ? `${folder} is embedded.` : `${folder} is too large to embed. Copy it beside the server.`
}
