namespace NativeSdp.Benchmarks;

/// <summary>Runs the suites named on the command line, or all, and prints their tables as Markdown.</summary>
internal static class Program
{
    private static readonly (string Name, string Title, Action Run)[] s_suites =
    [
        ("spectral", "Thresholding against the full decomposition", SpectralSuite.Run),
        ("sdplib", "SDPLIB, beside CSDP, SDPA, DSDP, SCS and LoRADS", SdplibSuite.Run),
        ("illposed", "SDPLIB's infeasible and ill-posed files", SdplibSuite.RunIllPosed),
        ("maxcut", "Max-cut on the G-set, and LoRADS", MaxCutSuite.Run),
        ("relaxations", "Biq Mac and frequency assignment at 1e-6, and SCS", RelaxationSuite.Run),
        ("fap25", "A frequency assignment problem of order 2,118, for ten minutes", RelaxationSuite.RunLarge),
        ("jiao", "Tables 1 and 2 of Jiao, Huang and Chen", JiaoTables.Run),
        ("newton", "newton-cg against adm at 1e-8", NewtonSuite.Run),
        ("ma", "Tables 1 to 4 of Ma and Zhi", MaZhiTables.Run),
        ("gram", "Large Gram completions, and distances", GramSuite.Run),
        ("sos", "Classical polynomials", SosSuite.Run),
        ("zhang", "Tables 1 and 2 of Zhang, Ang and Sun", ZhangTables.Run),
        ("completion", "Large matrix completions, and softImpute", CompletionSuite.Run),
        ("nearest", "The nearest correlation matrix, and nearPD", CorrelationSuite.Run),
        ("survey", "Table 1 of Sun's survey", SurveyTable.Run),
        ("smoothing", "Table 2 of Sun's survey", SmoothingTable.Run),
        ("inexact", "The inexact projection of Sun and Zhang", SurveyTable.RunInexact),
        ("latency", "Small solves in a service", LatencySuite.Run),
        ("distributed", "Completion on 1, 2 and 4 processes", DistributedSuite.Run),
        ("threads", "Two threads against one", ThreadSuite.Run),
        ("reading", "Reading triples", ReadingSuite.Run),
    ];

    private static int Main(string[] names)
    {
        if (names.Except(s_suites.Select(suite => suite.Name)).Any())
        {
            Console.Error.WriteLine("usage: build/bench [SUITE...]");
            Array.ForEach(s_suites, suite => Console.Error.WriteLine($"  {suite.Name,-14}{suite.Title}"));
            Console.Error.WriteLine(Settings.Help);
            return 2;
        }

        Console.WriteLine($"{NativeBackend.Libraries}; kernel {NativeBackend.Kernel}, for the peers too.");
        foreach ((_, string title, Action run) in s_suites.Where(
            suite => names.Length == 0 || names.Contains(suite.Name)))
        {
            Console.WriteLine($"\n## {title}");
            try
            {
                run();
            }
            catch (MissingDataException missing)
            {
                Console.WriteLine($"\nLeft out: {missing.Message}");
            }
        }

        return Checks.Failures == 0 ? 0 : 1;
    }
}
