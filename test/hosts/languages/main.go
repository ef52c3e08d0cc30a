// Each field that this program reads or writes has a generated type, or the program would not compile.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"os"

	"example/client"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func convert[T any](from any) (to T) {
	if err := json.Unmarshal(must(json.Marshal(from)), &to); err != nil {
		panic(err)
	}
	return to
}

func readError(_ any, err error) (failure *client.APIError) {
	errors.As(err, &failure)
	return failure
}

// The generator's multipart encoder writes only text fields, so a middleware supplies the body with the file.
func attachFile(request *http.Request) {
	body := &bytes.Buffer{}
	form := multipart.NewWriter(body)
	form.WriteField("title", "Scan")
	must(form.CreateFormFile("file", "scan.bin")).Write([]byte{0, 255})
	form.Close()
	request.Header.Set("Content-Type", form.FormDataContentType())
	request.Body, request.ContentLength, request.GetBody = io.NopCloser(body), int64(body.Len()), nil
}

func main() {
	ctx := context.Background()
	stranger := client.New(client.Config{})
	api := client.New(client.Config{Auth: client.Auth{Bearer: func() string { return "secret" }}})
	uploader := client.New(client.Config{Middleware: []client.Middleware{{OnRequest: attachFile}}})
	tea := func(count int64) client.OrdersPlaceBody {
		return client.OrdersPlaceBody{City: "Oslo", Lines: []client.OrdersPlaceBodyLinesItem{{Product: "Tea", Count: count}}}
	}

	order := must(api.OrdersPlace(ctx, tea(2)))
	payment := must(client.UnmarshalOrderPayment(must(json.Marshal(order.Payment)))).(client.OrderPaymentInvoice)
	soldOut := convert[client.OrdersPlaceSoldOutFailure](readError(api.OrdersPlace(ctx, tea(10))).Body)
	limit := int64(3)
	listed := must(api.OrdersList(ctx, &client.OrdersListParams{Limit: &limit}))[0]
	uploaded := must(uploader.Upload(ctx, client.UploadBody{}))

	json.NewEncoder(os.Stdout).Encode(map[string]any{
		"order":    []any{order.Customer.Name, order.Customer.Address.City, order.Lines[0].Count, order.Coupon.Code},
		"payment":  []any{payment.Reference, order.Totals["EUR"].Cents},
		"soldOut":  []any{soldOut.Status, soldOut.Code, soldOut.Data.Product, soldOut.Data.Stock.Left},
		"refused":  readError(stranger.OrdersPlace(ctx, tea(2))).Status,
		"greeted":  []string{must(api.Greet(ctx)).Name, must(stranger.Greet(ctx)).Name},
		"listed":   []any{listed.Id, listed.Shipped.At},
		"renamed":  must(api.OrdersRename(ctx, 7, client.OrdersRenameBody{Name: "Gift"})).Name,
		"uploaded": []any{uploaded.Title, uploaded.File.Bytes},
	})
}
