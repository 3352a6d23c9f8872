using Microsoft.AspNetCore.Routing;

namespace GaugeActors.Web.Dashboard;

internal static class DashboardRoutes
{
    public static void Map(IEndpointRouteBuilder routes) => _ = routes;
}
