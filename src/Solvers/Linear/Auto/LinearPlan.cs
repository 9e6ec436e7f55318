namespace NativeSdp;

/// <summary>A method's turn in a solve.</summary>
/// <param name="Method">The method.</param>
/// <param name="Reason">What the report says if the solve ends here.</param>
/// <param name="RivalWork">In its own unit of work: the next stage's expected cost, or the last one's budget.</param>
internal sealed record Stage(LinearMethod Method, string? Reason, double RivalWork = double.PositiveInfinity);

/// <summary>The presolve of a problem, and the methods to run on it in turn.</summary>
internal sealed class LinearPlan
{
    // What the alternating direction method needs where it does well, where it does not, and at its limit.
    private const double FewIterations = 300, SlowIterations = 9000, ManyIterations = 200_000;

    // In the units of MethodCosts: about ten seconds.
    private const double LongSolve = 1e10;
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
        bool maySplit =
            isAuto && problem.Bounds.IsEmpty && BlockSplit.Find(Data.Layout, Data.A.Indices, []) is not null;
        Split = maySplit ? BlockSplit.Find(Data.Layout, Data.A.Indices, Data.ObjectivePlaces) : null;
        RestsOnPlaces = maySplit || mayFactor;
        if (isAuto && options.SeeksCentre && Fits(LinearMethod.InteriorPoint))
        {
            Add(LinearMethod.InteriorPoint, null);
        }
        else if (isAuto)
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

    /// <summary>Whether an objective at other places might get another plan.</summary>
    public bool RestsOnPlaces { get; }

    public long SpareBytes => MemoryBudget.Available - Bytes;

    private bool HasDenseStage => Stages.Count > 0 && Stages[^1].Method != LinearMethod.LowRank;

    private void Choose()
    {
        var costs = new MethodCosts(Data, Rows.Kept.Length, Split?.Layout ?? Data.Layout, BoundRows.Count(_problem));

        // From here on, costs are in iterations of the alternating direction method.
        double interior =
            Fits(LinearMethod.InteriorPoint) ? costs.InteriorPoint / costs.Adm : double.PositiveInfinity;
        double dense = Math.Min(interior, SlowIterations) * costs.Adm;
        string reason = Describe();
        if (WhyLowRank(dense) is { } why)
        {
            double rival = Fits(LinearMethod.Adm) ? dense / MethodCosts.FactorProduct : double.PositiveInfinity;
            Add(LinearMethod.LowRank, reason + why, rival);
            if (Fits(LinearMethod.Adm))
            {
                ChooseDense(reason + why + " It was slow. ", interior, SlowIterations);
            }
        }
        else
        {
            // Rows that hardly overlap make A A' well conditioned, which is where adm does well.
            ChooseDense(reason, interior, costs.RowsOverlap ? SlowIterations / 3 : FewIterations);
        }
    }

    private string? WhyLowRank(double denseCost) =>
        Kinds is null ? null
        : Kinds.LooseNodes == 0 && 4 * Kinds.Spheres.Count >= Data.Layout.Nodes
            ? "The constraints fix the diagonal, which suits low-rank."
        : !Fits(LinearMethod.Adm) ? "Only low-rank fits in memory."
        : denseCost > LongSolve && 16L * (Data.A.Count + Data.Objective.Length) < Data.Layout.Dimension
            ? "The blocks are large and the data sparse, which suits low-rank."
        : null;

    private void ChooseDense(string reason, double interior, double adm)
    {
        bool hasInterior = interior < ManyIterations && Fits(LinearMethod.InteriorPoint);
        if (hasInterior && interior < adm)
        {
            Add(LinearMethod.InteriorPoint, reason += "The Schur complement is cheap enough for interior-point.");
        }
        else
        {
            reason += "With so many constraints for the size of the blocks, adm costs least.";
            Add(LinearMethod.Adm, reason, hasInterior ? interior : double.PositiveInfinity);
            if (hasInterior)
            {
                Add(LinearMethod.InteriorPoint, reason += " It was slow, and interior-point went on.");
            }
        }

        // What interior-point cannot finish is most often ill-posed, so that attempt is kept short.
        if (Fits(LinearMethod.NewtonCg))
        {
            double budget = hasInterior ? (2 * interior) + (SlowIterations / 3) : double.PositiveInfinity;
            Add(LinearMethod.NewtonCg, reason + " It stalled, and newton-cg went on.", budget);
        }
    }

    private string Describe() =>
        (Rows.DroppedCount == 0 ? "" : Guard.Text($"Presolve dropped {Rows.DroppedCount} empty or repeated rows. "))
        + (Split is null ? "" : Guard.Text($"The blocks fall into {Split.Layout.Blocks.Length} pieces. "));

    private long BytesOf(LinearMethod method) => method == LinearMethod.LowRank
        ? LowRank.Bytes(_problem)
        : (HasDenseStage ? 0 : DenseStages.Bytes(_problem)) + DenseStages.Bytes(_problem, method);

    // Half is left to the rest of the process.
    private bool Fits(LinearMethod method) =>
        Bytes + BytesOf(method) <= MemoryBudget.Available / 2
        && (method != LinearMethod.InteriorPoint
            || BoundRows.Count(_problem) + Rows.Kept.Length <= SchurSystem.MostRows);

    private void Add(LinearMethod method, string? reason, double rivalWork = double.PositiveInfinity)
    {
        Bytes += BytesOf(method);
        FirstBytes = Stages.Count == 0 ? Bytes : FirstBytes;
        Stages.Add(new(method, reason, rivalWork));
    }
}
