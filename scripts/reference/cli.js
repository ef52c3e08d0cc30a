// Writes the page of the commands from the same text that `--help` prints.
import { formatFlagValue } from '../../dist/tools/cli/command.js'
import { commands, generalHelp } from '../../dist/tools/cli/main.js'
import { fenceCode, formatProse, joinParagraphs } from './markdown.js'

export function formatCliPage() {
  const rows = [...commands].map(([name, { summary }]) => `| [\`kingpost ${name}\`](#kingpost-${name}) | ${summary} |`)

  return joinParagraphs([
    '# Command line (CLI)',
    ['| Command | What it does |', '|---|---|', ...rows].join('\n'),
    formatHelp(generalHelp),
    [...commands].map(([name, { summary, usage, details = '', flags }]) => [
      `## kingpost ${name}`,
      fenceCode(`kingpost ${name} ${usage}`, 'sh'),
      summary,
      formatHelp(details),
      ['| Flag | Meaning |', '|---|---|', ...Object.entries(flags).map(formatFlagRow)].join('\n'),
    ]),
  ])
}

function formatFlagRow([name, flag]) {
  return `| \`--${name}${formatFlagValue(flag)}\` | ${formatHelp(flag.help)} |`
}

/** In the help, indented lines are commands, and a flag has no quotes around it. */
function formatHelp(text) {
  const fenced = text.replace(
    /(\n {2}.*)+/g,
    (lines) => `\n\n${fenceCode(lines.replace(/\n {2}/g, '\n').trim(), 'sh')}`,
  )
  const quoted = fenced.replace(/```[\s\S]*?```|`[^`]+`|--[a-z][\w-]*/g, (match) =>
    match[0] === '`' ? match : `\`${match}\``,
  )
  return formatProse(quoted)
}
