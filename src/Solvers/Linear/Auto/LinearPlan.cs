namespace NativeSdp;

/// <summary>A method's turn in a solve.</summary>
/// <param name="Method">The method.</param>
/// <param name="Reason">What the report says if the solve ends here.</param>
/// <param name="RivalWork">The expected cost of the next stage, or what the last may spend, in the method's own
/// unit.</param>
internal sealed record Stage(LinearMethod Method, string? Reason, double RivalWork = double.PositiveInfinity);

/// <summary>The presolve of a problem, and the methods to run on it in turn.</summary>
internal sealed class LinearPlan
{
    // Iterations of the alternating direction method: what it needs where it does well, and the most worth waiting for.
    private const double FewIterations = 300, ManyIterations = 200_000;
    private const int LeastLowRankOrder = 64;
    private readonly LinearProblem _problem;

    public LinearPlan(LinearProblem problem, LinearSdpOptions options)
    {
        (_problem, Data) = (problem, new(problem));
        Rows = new(Data);
        bool isAuto = options.Method == LinearMethod.Auto;
        if (options.Method == LinearMethod.LowRank && !problem.HasFactor)
        {
            throw new ArgumentException(LowRank.Demand, nameof(options));
        }

        bool mayFactor = problem.HasFactor
            && (isAuto ? problem.Layout.LargestOrder >= LeastLowRankOrder : options.Method == LinearMethod.LowRank);
        Kinds = mayFactor ? new(Data, Rows.Kept) : null;
        Split = isAuto && problem.Bounds.IsEmpty ? BlockSplit.Find(Data) : null;
        if (isAuto)
        {
            Choose();
        }
        else
        {
            Add(options.Method, null);
        }
    }

    public SparseData Data { get; }

    public RowReduction Rows { get; }

    public BlockSplit? Split { get; }

    /// <summary>Null where the low-rank method is out of the question.</summary>
    public RowKinds? Kinds { get; }

    public List<Stage> Stages { get; } = [];

    /// <summary>For all stages and one solution, without the factor of A A'.</summary>
    public long Bytes { get; private set; }

    /// <summary>For the first stage alone.</summary>
    public long FirstBytes { get; private set; }

    public long SpareBytes => MemoryBudget.Available - Bytes;

    private bool HasDenseStage => Stages.Count > 0 && Stages[^1].Method != LinearMethod.LowRank;

    private void Choose()
    {
        var costs = new MethodCosts(Data, Rows.Kept.Length, Split?.Layout ?? Data.Layout, BoundRows.Count(_problem));
        bool denseFits = Fits(LinearMethod.Adm), interiorFits = denseFits && Fits(LinearMethod.InteriorPoint);
        double interior = interiorFits ? costs.InteriorPoint / costs.Splitting : double.PositiveInfinity;

        // Rows that hardly overlap make A A' well conditioned, which is where splitting does well.
        bool interiorLeads = interior < (costs.RowsOverlap ? 10 : 1) * FewIterations;
        string reason = Describe();
        bool isSpherical = Kinds is { LooseNodes: 0 } && 4 * Kinds.Spheres.Count >= Data.Layout.Nodes;
        if (Kinds is not null && (isSpherical || !denseFits))
        {
            double rival =
                denseFits ? Math.Min(interior, 30 * FewIterations) * costs.Splitting : double.PositiveInfinity;
            Add(LinearMethod.LowRank, reason += isSpherical ? "The constraints fix the diagonal, which suits low-rank."
                : "Only low-rank fits in memory.", rival / MethodCosts.FactorProduct);
            if (!Fits(LinearMethod.Adm))
            {
                return;
            }

            (reason, interiorLeads) = (reason + " It was slow. ", interior < 30 * FewIterations);
        }

        if (interiorLeads && Fits(LinearMethod.InteriorPoint))
        {
            Add(LinearMethod.InteriorPoint, reason += "The Schur complement is cheap enough for interior-point.");
        }
        else
        {
            bool hasRival = interior < ManyIterations && Fits(LinearMethod.InteriorPoint);
            Add(LinearMethod.Adm, reason += "With so many constraints for the size of the blocks, adm costs least.",
                hasRival ? interior : double.PositiveInfinity);
            if (hasRival)
            {
                Add(LinearMethod.InteriorPoint, reason += " It was slow, and interior-point went on.");
            }
        }

        if (Fits(LinearMethod.NewtonCg))
        {
            // What interior-point cannot finish is most often ill-posed, so the attempt is kept short.
            bool followsInterior = Stages.Count > 0 && Stages[^1].Method == LinearMethod.InteriorPoint;
            Add(LinearMethod.NewtonCg, reason + " It stalled, and newton-cg went on.",
                followsInterior ? (2 * interior) + (10 * FewIterations) : double.PositiveInfinity);
        }
    }

    private string Describe() =>
        (Rows.DroppedCount == 0 ? "" : Guard.Text($"Presolve dropped {Rows.DroppedCount} empty or repeated rows. "))
        + (Split is null ? "" : Guard.Text($"The blocks fall into {Split.Layout.Blocks.Length} pieces. "));

    private long BytesOf(LinearMethod method) => method == LinearMethod.LowRank
        ? LowRank.Bytes(_problem)
        : (HasDenseStage ? 0 : DenseStages.Bytes(_problem)) + DenseStages.Bytes(_problem, method);

    // Half is left to the rest of the process.
    private bool Fits(LinearMethod method) => Bytes + BytesOf(method) <= MemoryBudget.Available / 2;

    private void Add(LinearMethod method, string? reason, double rivalWork = double.PositiveInfinity)
    {
        Bytes += BytesOf(method);
        FirstBytes = Stages.Count == 0 ? Bytes : FirstBytes;
        Stages.Add(new(method, reason, rivalWork));
    }
}
