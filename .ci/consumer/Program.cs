// The program of a user's new project, which knows only the packages. It solves two problems with known answers.
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NativeSdp;
using NativeSdp.Formats;

// Lovász's number of the Petersen graph is 4. This method takes its step from ARPACK, and projects with LAPACK.
LinearProblem theta = Sdpa.ReadProblem(args[0]);
SolveReport report = LinearSdp.Solve(theta, new() { Method = LinearMethod.LinearizedAdm }).Report;
(long lapack, long arpack) = (LapackCalls(), ArpackSolves());
Require(report.Status == SolveStatus.Optimal && Math.Abs(report.Objective - 4) < 1e-4, $"theta: {report}");
Require(lapack > 1 && arpack > 0, $"{lapack} calls of LAPACK and {arpack} of ARPACK");

// Equal correlations can be no lower than -1 / (n - 1).
const int Order = 41;
double[,] estimate = new double[Order, Order];
for (int k = 0; k < estimate.Length; k++)
{
    estimate[k / Order, k % Order] = k / Order == k % Order ? 1 : -0.5;
}

double repaired = NearestCorrelation.Solve(estimate).Matrix[7, 3];
Require(Math.Abs(repaired + 0.025) < 1e-6, $"nearest: {repaired}");

string compiler = RuntimeFeature.IsDynamicCodeSupported ? "JIT" : "AOT";
Console.WriteLine($"{RuntimeInformation.ProcessArchitecture} {compiler}: " +
    $"solved with {lapack} calls of LAPACK and {arpack} of ARPACK; {NativeBackend.Libraries}; {NativeBackend.Kernel}");

static void Require(bool holds, string found)
{
    if (!holds)
    {
        Console.Error.WriteLine($"Wrong: {found}");
        Environment.Exit(1);
    }
}

[DllImport("nativesdp", EntryPoint = "nsdp_lapack_calls_on_this_thread")]
static extern long LapackCalls();

[DllImport("nativesdp", EntryPoint = "nsdp_arpack_solves_on_this_thread")]
static extern long ArpackSolves();
