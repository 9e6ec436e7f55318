// A web service that repairs correlation matrices. docs/service.md describes its requests and settings.
using NativeSdp.Service;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
Limits limits;
try
{
    limits = Limits.From(builder.Configuration);
}
catch (InvalidOperationException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

// There is no authentication, so only an explicit --urls opens the service to other machines.
builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080");
builder.WebHost.ConfigureKestrel(server =>
{
    server.Limits.MaxRequestBodySize = limits.MaxBodyBytes;
    server.Limits.MaxConcurrentConnections = limits.Admitted + 1000;
});
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

// Each solve keeps a pool thread busy. Timers and refusals must not wait for the pool to grow.
ThreadPool.GetMinThreads(out int threads, out int ports);
ThreadPool.SetMinThreads(threads + limits.Solvers, ports);

using var tally = new SolveTally();
using var pool = new SolverPool(limits.Solvers);
using var endpoint = new RepairEndpoint(limits, pool);
await using WebApplication app = builder.Build();
app.MapPost("/nearest", endpoint.HandleAsync);
app.MapGet("/status", () => new { endpoint.Admitted, Solving = tally.Busy(), Solves = tally.ByStatus });
try
{
    await app.RunAsync();
    return 0;
}
catch (IOException error)
{
    Console.Error.WriteLine($"{error.Message} Choose another address with --urls.");
    return 2;
}
