namespace NativeSdp;

/// <summary>The map A of one solver, with its work arrays. It acts on factors, and never forms a matrix.</summary>
internal abstract class GramOperator(int order, int count)
{
    private readonly double[] _inverseMasses = new double[order];

    public int Order => order;

    /// <summary>The constraints in this process.</summary>
    public int Count => count;

    /// <summary>The constraints in all processes.</summary>
    public virtual long TotalCount => count;

    /// <summary>Measurements are of this process's constraints. Adjoints and masses are of all.</summary>
    public virtual Shards Shards => Shards.Whole;

    /// <summary>
    /// The diagonal of the mass matrix M, for which D -> M D <see cref="Metric"/> is close to the
    /// <see cref="Curvature"/>.
    /// </summary>
    public AlignedArray Masses { get; } = new(order);

    public double MeanMass { get; private set; }

    /// <summary>What each of the problem's constraints is multiplied by here; null if none is.</summary>
    public double[]? Scales { get; protected init; }

    /// <summary>Whether A is blind to a shift of all rows of the factor, which is therefore kept centred.</summary>
    public virtual bool IgnoresTranslation => false;

    /// <summary>If A sees only U V' of R = [V; U], the rows of V; otherwise 0.</summary>
    public int Split { get; init; }

    /// <summary>The y in S = A*(y).</summary>
    protected AlignedArray Multipliers { get; private set; }

    /// <summary>result = A((L R' + R L') / 2).</summary>
    public abstract void Measure(RowBlock left, RowBlock right, AlignedArray result);

    /// <summary>Sets S = A*(y). The multipliers must not change while S is in use.</summary>
    public virtual void LoadAdjoint(AlignedArray multipliers) => Multipliers = multipliers;

    /// <summary>result = S block.</summary>
    public abstract void MultiplyAdjoint(RowBlock block, RowBlock result);

    /// <summary>The same, where only the rows on one side of the <see cref="Split"/> are wanted.</summary>
    public virtual void MultiplyAdjointSide(RowBlock block, RowBlock result, bool beforeSplit) =>
        MultiplyAdjoint(block, result);

    /// <summary>result = A*(A(R D' + D R')) R, the Gauss-Newton matrix times D; Newton's adds S D.</summary>
    public abstract void Curvature(RowBlock factor, RowBlock direction, bool newton, RowBlock result);

    /// <summary>|A|², or a bound close to it: the Lipschitz constant of the gradient. It may allocate.</summary>
    public abstract double NormSquared();

    /// <summary>|A*(y)|_F², or NaN where it is not to be had cheaply.</summary>
    public abstract double AdjointNormSquared(ReadOnlySpan<double> multipliers);

    /// <summary>The lower triangle of a small matrix that has the shape of the factor's rows as A sees them.</summary>
    public virtual void Metric(RowBlock factor, RowBlock scratch, MatrixView metric) =>
        Blas.Gram(factor.Transposed, metric);

    /// <summary>result += weight M block.</summary>
    public virtual void AddMass(double weight, RowBlock block, RowBlock result) =>
        result.AddScaledRows(weight, Masses, block);

    /// <summary>block = M^-1 block.</summary>
    public virtual void SolveMass(RowBlock block) => block.ScaleRows(_inverseMasses);

    /// <summary>Ends the constructor. A row that no constraint touches stays zero, but its mass must not.</summary>
    protected void SettleMasses()
    {
        double largest = Vectors.MaxMagnitude(Masses);
        for (int row = 0; row < Order; row++)
        {
            Masses[row] = Masses[row] > 0 ? Masses[row] : largest > 0 ? largest : 1;
            _inverseMasses[row] = 1 / Masses[row];
            MeanMass += Masses[row] / Order;
        }
    }
}
