<?xml version="1.0" encoding="UTF-8"?>
<!-- The orders of shop.sql as an Atom feed (RFC 4287). Atom wants a zone on each time, so the queries add one. -->
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:sql="urn:sqlxml:shape" xml:lang="en">
  <id>https://shop.example/orders</id>
  <title>New orders</title>
  <link rel="self" href="https://shop.example/orders.atom"/>
  <updated sql:query="SELECT strftime('%Y-%m-%dT%H:%M:%SZ', max(placed)) AS latest FROM orders">{latest}</updated>
  <entry sql:query="SELECT *, 'https://shop.example/orders/' || id AS url, placed || 'Z' AS moment FROM orders"
         sql:order="placed DESC">
    <id>{url}</id>
    <title sql:rows="products" sql:join="id = product">{name}</title>
    <link rel="alternate" href="{url}"/>
    <updated>{moment}</updated>
    <author sql:rows="customers" sql:join="id = customer">
      <name>{name}</name>
      <email>{e-mail}</email>
    </author>
    <summary>{gift note}</summary>
  </entry>
</feed>
