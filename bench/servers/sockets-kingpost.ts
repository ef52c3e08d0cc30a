import { type Context, createApp, query, topic } from 'kingpost'
import { processorTime, settledMemory } from './memory.js'

const news = topic<string>('news')

async function* watch(ctx: Context) {
  yield* news.subscribe(ctx)
}

export default createApp({
  api: {
    watch: query(watch),
    broadcast: (ctx: Context, text: string) => news.publish(ctx, text),
    memory: (): Promise<{ rss: number; heap: number }> => settledMemory(),
    time: (): number => processorTime(),
  },
})
