using System.Text.Json.Nodes;
using GaugeActors.Web.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace GaugeActors.Web.Api;

/// <summary>
/// The OpenAPI document. ASP.NET draws schemas from an application's JSON settings, so the routes are described in an
/// application of our own, which is never started. The host then needs no services, and its settings can't falsify the schemas.
/// </summary>
internal sealed class ApiDescription(string tag, IReadOnlyList<ApiRoute> routes)
{
    public const string Path = "/openapi.json";
    private const string Name = "v1", Scheme = "token";
    private static readonly int[] Errors = [400, 401, 403, 404, 409, 413, 503];

    private readonly Lazy<Task<string>> _json = new(() => WriteAsync(tag, routes));

    public async Task<IResult> ServeAsync(ApiCall call)
    {
        var (document, path) = (JsonNode.Parse(await _json.Value)!, (call.Http.Request.PathBase + call.Http.Request.Path).ToUriComponent().TrimEnd('/'));
        document["servers"] = new JsonArray(new JsonObject { ["url"] = path.Length > Path.Length ? path[..^Path.Length] : "/" });
        return Results.Text(document.ToJsonString(), ApiRoute.Json);
    }

    private static async Task<string> WriteAsync(string tag, IReadOnlyList<ApiRoute> routes)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore();
        builder.Services.AddRouting().AddOpenApi(Name, api => api.AddSchemaTransformer(MakeOmittedOptional))
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions));
        await using var app = builder.Build();
        foreach (var route in routes)
            Describe(app.MapMethods(route.Pattern, [route.Method], () => { }).WithTags(tag), route);
        app.UseRouting().UseEndpoints(_ => { });

        var document = await app.Services.GetRequiredKeyedService<IOpenApiDocumentProvider>(Name).GetOpenApiDocumentAsync();
        document.Info = new OpenApiInfo { Title = "GaugeActors", Version = Name };
        document.AddComponent<IOpenApiSecurityScheme>(Scheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }, []];
        return await document.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1);
    }

    private static void Describe(RouteHandlerBuilder endpoint, ApiRoute route)
    {
        endpoint.WithSummary(route.Summary);
        if (route.Body is not null)
            endpoint.Accepts(route.Body, ApiRoute.Json);
        if (route.Returns is null)
            endpoint.Produces(StatusCodes.Status204NoContent);
        else
            endpoint.Produces(StatusCodes.Status200OK, route.Returns, route.ContentType);
        foreach (var status in Errors)
            endpoint.ProducesProblem(status);
        if (route.Returns == typeof(StationHealth))
            endpoint.Produces<StationHealth>(StatusCodes.Status503ServiceUnavailable);

        endpoint.AddOpenApiOperationTransformer((operation, _, _) =>
        {
            operation.Parameters =
            [
                .. RoutePatternFactory.Parse(route.Pattern).Parameters.Select(segment => Parameter(new(segment.Name, JsonSchemaType.String, "percent-encoded", Required: true), ParameterLocation.Path)),
                .. route.Query.Select(key => Parameter(key, ParameterLocation.Query)),
                .. route.Headers.Select(key => Parameter(key, ParameterLocation.Header)),
            ];
            return Task.CompletedTask;
        });
    }

    // A record's parameters all count as required, even one that is left out when null.
    private static Task MakeOmittedOptional(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancel)
    {
        schema.Required?.ExceptWith(context.JsonTypeInfo.Properties.Where(field => field.ShouldSerialize is not null).Select(field => field.Name));
        return Task.CompletedTask;
    }

    private static OpenApiParameter Parameter(QueryKey key, ParameterLocation place) =>
        new() { Name = key.Name, In = place, Required = key.Required, Description = key.Meaning, Schema = new OpenApiSchema { Type = key.Type } };
}
