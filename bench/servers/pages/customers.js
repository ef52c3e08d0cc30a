const firstNames = ['Ada', 'Grace', 'Alan', 'Edsger', 'Barbara', 'Donald', 'Frances']
const lastNames = ['Lovelace', 'Hopper', 'Turing', 'Dijkstra', 'Liskov', 'Knuth', 'Allen', 'Smith & Sons', 'Hamilton']

// Parsed, as from a database: strings that were joined here would be flattened by their first use.
const customers = JSON.parse(
  JSON.stringify(
    Array.from({ length: 4000 }, (_, index) => ({
      id: 10_001 + index,
      name: `${firstNames[index % 7]} ${lastNames[index % 9]}`,
      email: `${firstNames[index % 7].toLowerCase()}${(index * 7919) % 1000}@example.com`,
      balance: (((index * 104_729) % 100_000) / 100).toFixed(2),
    })),
  ),
)

let start = 0

/** Gives the next 40 customers, so that no server gains from sending the same page again and again. */
export async function listCustomers() {
  start = (start + 40) % customers.length
  return customers.slice(start, start + 40)
}

export function findCustomer(id) {
  return customers[id - 10_001]
}
