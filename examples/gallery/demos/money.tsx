import { Money, MoneyInput, Stack } from 'kingpost/ui'

export function MoneyDemo() {
  return (
    <Stack>
      <MoneyInput
        name="price"
        label="Price"
        currency="EUR"
        value={1250}
      />
      <p>
        Last year: <Money value={1199} currency="EUR" />
      </p>
    </Stack>
  )
}
