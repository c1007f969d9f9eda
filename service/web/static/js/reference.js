// Starts the interactive API reference.
window.SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  validatorUrl: null, // the default sends the document's address to another host
  defaultModelsExpandDepth: 0,
});
