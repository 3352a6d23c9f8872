using System.Reflection;
using System.Security.Cryptography;
using GaugeActors.Web.Access;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace GaugeActors.Web.Dashboard;

/// <summary>Serves the dashboard's files, which are embedded in this assembly and hold no data.</summary>
internal static class DashboardRoutes
{
    private const string Folder = "dashboard/";
    private const string Page = Folder + "index.html";

    // Only our own files run, no string can become markup, and no other site may frame the buttons.
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    /// <param name="routes">Where to serve them.</param>
    /// <param name="guard">Who may have them.</param>
    /// <param name="other">An assembly with a dashboard of its own. Its files are served beside these, and in place of any of the same name.</param>
    public static void Map(IEndpointRouteBuilder routes, AccessControl guard, Assembly? other = null)
    {
        var group = routes.MapGroup("").ExcludeFromDescription().AddEndpointFilter(
            (call, next) => guard.CheckPage(call.HttpContext) is { } refusal ? ValueTask.FromResult<object?>(refusal) : next(call));
        var files = new[] { other, typeof(Asset).Assembly }.OfType<Assembly>().SelectMany(assembly => assembly.GetManifestResourceNames().Select(name => (assembly, name)));
        foreach (var (assembly, name) in files.Where(file => file.name.StartsWith(Folder, StringComparison.Ordinal)).DistinctBy(file => file.name))
        {
            var asset = Asset.Load(assembly, name);
            if (name == Page)
                group.MapGet("/", (HttpContext http) => AddSlash(http.Request) ?? asset.Serve(http.Response));
            else
                group.MapGet($"/{name}", (HttpContext http) => asset.Serve(http.Response));
        }
    }

    // The page's links are relative, so under a path prefix its address must end in a slash.
    private static IResult? AddSlash(HttpRequest request) =>
        (request.PathBase + request.Path).ToUriComponent() is [.., not '/'] path ? Results.LocalRedirect(path + "/") : null;

    private sealed record Asset(byte[] Bytes, string ContentType, EntityTagHeaderValue Tag)
    {
        public static Asset Load(Assembly assembly, string name)
        {
            using var stream = assembly.GetManifestResourceStream(name)!;
            var bytes = new byte[stream.Length];
            stream.ReadExactly(bytes);
            var type = Path.GetExtension(name) switch
            {
                ".html" => "text/html",
                ".css" => "text/css",
                ".js" => "text/javascript",
                ".svg" => "image/svg+xml",
                _ => throw new InvalidOperationException($"The dashboard's file {name} has no known content type."),
            };
            return new Asset(bytes, $"{type}; charset=utf-8", new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(bytes))}\""));
        }

        public IResult Serve(HttpResponse response)
        {
            response.Headers.ContentSecurityPolicy = Policy;
            response.Headers.XContentTypeOptions = "nosniff";

            // The browser asks each time, so an upgrade never mixes old modules with new.
            response.Headers.CacheControl = "no-cache";
            return Results.Bytes(Bytes, ContentType, entityTag: Tag);
        }
    }
}
