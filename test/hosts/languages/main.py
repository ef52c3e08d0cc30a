# Reading an attribute fails on a dict, so each nested value here must have been decoded into a generated class.
import json

from client.client import *

stranger = Client()
api = Client(auth={"bearer": "secret"})


def tea(count):
    return OrdersPlaceBody(city="Oslo", lines=[OrdersPlaceBodyLinesItem(product="Tea", count=count)])


def read_error(call):
    try:
        call()
    except ApiError as error:
        return error


order = api.orders_place(tea(2))
assert isinstance(order.payment, OrderPaymentInvoice)
sold_out = decode(OrdersPlaceSoldOutFailure, read_error(lambda: api.orders_place(tea(10))).body)
listed = api.orders_list(limit=3)[0]
uploaded = api.upload(UploadBody(title="Scan", file=bytes([0, 255])))

print(json.dumps({
    "order": [order.customer.name, order.customer.address.city, order.lines[0].count, order.coupon.code],
    "payment": [order.payment.reference, order.totals["EUR"].cents],
    "soldOut": [sold_out.status, sold_out.code, sold_out.data.product, sold_out.data.stock.left],
    "refused": read_error(lambda: stranger.orders_place(tea(2))).status,
    "greeted": [api.greet().name, stranger.greet().name],
    "listed": [listed.id, listed.shipped.at],
    "renamed": api.orders_rename(7, OrdersRenameBody(name="Gift")).name,
    "uploaded": [uploaded.title, uploaded.file.bytes],
}))
