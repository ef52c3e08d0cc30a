// The tools that the scenarios of @modelcontextprotocol/conformance call, by the names that they give.
import { createApp, fail } from 'kingpost'
import { mcp } from 'kingpost/plugins'

const test = {
  simple_text: () => 'This is a simple text response for testing.',
  image_content: () => new File(['image'], 'pixel.png', { type: 'image/png' }),
  audio_content: () => new File(['audio'], 'beep.wav', { type: 'audio/wav' }),
  embedded_resource: () => new File(['This is an embedded resource content.'], 'note.txt', { type: 'text/plain' }),
  error_handling: () => fail('ON_PURPOSE', { message: 'This tool intentionally returns an error for testing' }),

  // `server-stateless` calls these two to see that a response has no request and no log message in it.
  logging_tool: () => console.error('A line for the log.'),
  async *streaming_elicitation() {
    yield 'A value.'
  },

  async *tool_with_progress() {
    yield* [0, 50, 100]
  },
}

export default createApp({ api: { test }, plugins: [mcp({ tools: '*' })] })
