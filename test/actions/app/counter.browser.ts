import { defineComponent } from 'kingpost/alpine'

defineComponent('counter', (count: number) => ({
  count,
  add() {
    this.count++
  },
}))

defineComponent('caller', () => ({
  text: '',

  async both() {
    const results = await this.$bridge.batch([{ method: 'greet', params: ['Bo'] }, { method: 'greet' }])
    this.text = results.map((result) => (result.ok ? result.data : result.error.code)).join()
  },

  async loop() {
    try {
      for await (const value of this.$bridge.stream('countTo', { last: 3 })) this.text += value
    } catch (error) {
      this.text += (error as Error).message
    }
  },

  async one() {
    this.text = await this.$bridge.call<string>('greet', { name: 'Cy' })
  },

  follow() {
    this.$bridge.stream<string>('watch', [], (value) => {
      this.text = value
    })
  },
}))
