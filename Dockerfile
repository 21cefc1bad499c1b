FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY main.go ./
COPY internal internal
RUN CGO_ENABLED=0 go build -trimpath -ldflags="-s -w" -o /out/terraform-provider-membership . && mkdir /data

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /out/terraform-provider-membership /usr/local/bin/
COPY --from=build --chown=65532:65532 /data /data
USER 65532:65532
WORKDIR /data
VOLUME /data
EXPOSE 8484
ENTRYPOINT ["terraform-provider-membership"]
CMD ["serve", "--listen", ":8484"]
