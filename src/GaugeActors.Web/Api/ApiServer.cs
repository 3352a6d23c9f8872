using GaugeActors.Web.Access;
using GaugeActors.Web.Json;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Web.Api;

/// <summary>Serves routes behind the guard, with their errors as problem details, and describes them in OpenAPI.</summary>
internal sealed class ApiServer(AccessControl guard, ILogger log)
{
    public void Map(IEndpointRouteBuilder group, string tag, IReadOnlyList<ApiRoute> routes)
    {
        var description = new ApiDescription(tag, routes);
        foreach (var route in routes.Append(new ApiRoute(ApiDescription.Path, "This API, in OpenAPI.", description.ServeAsync)))
            group.MapMethods(route.Pattern, [route.Method], http => ServeAsync(route, http));
    }

    private async Task ServeAsync(ApiRoute route, HttpContext http)
    {
        IResult answer;
        try
        {
            answer = guard.CheckCall(http, route.NeedsToken) ?? await route.Answer(new ApiCall(http, route.Pattern));
            if (route.Method != HttpMethods.Get && AccessControl.Who(http) is { } who && answer is not IStatusCodeHttpResult { StatusCode: >= StatusCodes.Status400BadRequest })
                log.OrderGiven(route.Method, route.Pattern, who);
        }
        catch (Exception error) when (Problem.Of(error) is { } problem)
        {
            answer = problem;
        }

        await answer.ExecuteAsync(http);
    }
}
