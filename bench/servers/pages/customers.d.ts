export interface Customer {
  id: number
  name: string
  email: string
  balance: string
}

export function listCustomers(): Promise<Customer[]>
export function findCustomer(id: number): Customer | undefined
