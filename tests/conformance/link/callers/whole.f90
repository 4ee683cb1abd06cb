! Fortran 90. Runs two weighted selections in turn to the full model, and then G02DDF.
! Each array has just the size that the document asks for, with guards on both sides.
! Input: N and M, then each row of X with its Y and its weight.
program whole
  implicit none
  integer, parameter :: wp = kind(1d0), edge = 4
  real(wp), parameter :: guard = -777
  type selection
    integer :: istep = 0, nterm, idf, ifr
    real(wp) :: rss
    real(wp), allocatable :: q(:, :), p(:), wk(:), exss(:)
    character(len=40), allocatable :: model(:)
    character(len=13), allocatable :: free(:)
  end type
  type(selection) :: runs(2)
  integer :: n, m, maxip, i, k, ifail, irank
  integer, allocatable :: isx(:)
  real(wp), allocatable :: x(:, :), y(:, :), wt(:), b(:), se(:), cov(:), star(:)
  real(wp) :: chrss, f
  character(len=12), allocatable :: name(:)
  character(len=17) :: newvar
  logical :: addvar, svd

  read (*, *) n, m
  maxip = m + 1
  allocate (x(n + 5, m), y(n, 2), wt(n), isx(m), name(m))
  x = huge(guard)
  do i = 1, n
    read (*, *) x(i, :), y(i, 1), wt(i)
  end do
  y(:, 2) = y(n:1:-1, 1)
  isx = 1
  do i = 1, m
    write (name(i), '(a, i0)') 'variable ', i
  end do
  do k = 1, 2
    associate (r => runs(k))
      allocate (r%q(n + 3, 0:maxip + 3), r%p(1 - edge:m + edge), r%wk(1 - edge:2*maxip + edge))
      allocate (r%exss(0:maxip + 1), r%model(0:maxip + 1), r%free(0:maxip + 1))
      r%q = guard; r%p = guard; r%wk = guard; r%exss = guard
      r%model = repeat('#', 40); r%free = repeat('#', 13)
    end associate
  end do

  do i = 1, m
    do k = 2, 1, -1
      associate (r => runs(k))
        ifail = 0
        call g02eef(r%istep, 'mean', 'Weighted', n, m, x, n + 5, name, isx, maxip, y(1, k), wt, &
                    0.0_wp, addvar, newvar, chrss, f, r%model(1), r%nterm, r%rss, r%idf, r%ifr, &
                    r%free(1), r%exss(1), r%q(1, 1), n + 3, r%p(1), r%wk(1), ifail)
        if (.not. addvar .or. newvar /= r%model(i)) stop 3
      end associate
    end do
    print '(a, 2("|", es24.16))', runs(1)%model(i), runs(1)%rss, f
  end do

  associate (r => runs(1))
    if (any(r%q(n + 1:, :) /= guard) .or. any(r%q(:, [0, maxip + 3]) /= guard)) stop 4
    if (any(r%p(:0) /= guard) .or. any(r%p(m + 1:) /= guard) .or. any(r%p(1:m) == guard)) stop 5
    if (any(r%wk(:0) /= guard) .or. any(r%wk(2*maxip + 1:) /= guard)) stop 6
    if (any(r%exss([0, maxip + 1]) /= guard)) stop 7
    if (any(r%model([0, maxip + 1]) /= repeat('#', 40))) stop 8
    if (any(r%free([0, maxip + 1]) /= repeat('#', 13))) stop 9
    allocate (b(maxip), se(maxip), cov(maxip*(maxip + 1)/2), star(maxip*(maxip + 2)))
    call g02ddf(n, maxip, r%q(1, 1), n + 3, r%rss, r%idf, b, se, cov, svd, irank, star, &
                1e-6_wp, r%wk(1), ifail)
    if (svd .or. irank /= maxip) stop 10
  end associate
  print '("coefficient|", es24.16, "|", es24.16)', (b(i), se(i), i=1, maxip)
end program
