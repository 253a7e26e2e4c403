import "swagger-ui-dist/swagger-ui.css";
// @ts-expect-error The package ships no types.
import SwaggerUI from "swagger-ui-dist/swagger-ui-es-bundle.js";

// The validator is a service on the internet.
SwaggerUI({ url: "/openapi.json", dom_id: "#swagger", validatorUrl: null, tryItOutEnabled: true });
